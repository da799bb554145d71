"""What a cell says: a word, a number, a date or a period."""
