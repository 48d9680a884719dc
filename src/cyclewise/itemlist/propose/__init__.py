"""The second stage of reading: small rules that propose a column for a field, and score it."""
