"""The fourth stage of reading: questions where no reading is ahead, and guesses where one barely is."""
