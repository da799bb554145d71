"""Statistical trials that take longer than a test. Each is a command, and the tests run short forms."""
