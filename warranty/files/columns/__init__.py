"""Which column is which, and the values of a whole column."""
