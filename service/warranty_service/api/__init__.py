"""The HTTP API: the app, its routes, and what they share."""
