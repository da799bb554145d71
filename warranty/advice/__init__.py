"""From a file's reading and a few figures to an ordinary request. It chooses the model, and says what it assumed."""
