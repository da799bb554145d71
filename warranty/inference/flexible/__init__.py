"""A Weibull that may bend: the log of age × hazard is a broken line in log age."""
