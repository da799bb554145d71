"""Numbers and findings in words, for each kind of reader."""
