"""The second step of reading: brings the rows of any shape into one ledger."""
