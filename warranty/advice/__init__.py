"""From a file's reading and a few figures to an ordinary request. The defaults for field data are here alone."""
