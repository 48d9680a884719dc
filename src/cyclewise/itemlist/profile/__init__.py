"""The first stage of reading: facts about each column, which are worked out once."""
