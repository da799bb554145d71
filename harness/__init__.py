"""Real services and a real browser on loopback, for the tests and the benchmark."""
