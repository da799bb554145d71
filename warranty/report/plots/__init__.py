"""The report's pictures, one to a file."""
