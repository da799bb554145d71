"""The routes. Each declares itself, delegates, and returns."""
