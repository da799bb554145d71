"""The API's own computing, from bytes to bytes, and the helper processes that do it."""
