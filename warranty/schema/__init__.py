"""The request and the result: one definition for HTTP, the command line and Python."""
