"""The second step of reading: applies a mapping, and guesses nothing."""
