"""From a table of life data to the predictive law of a new unit."""
