"""The third step of reading: cuts the ledger at a date, and derives life data from it."""
