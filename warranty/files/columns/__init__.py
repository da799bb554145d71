"""The values of a whole column."""
