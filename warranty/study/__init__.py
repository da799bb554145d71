"""One study: running it, varying its terms, quoting from it, and its warnings."""
