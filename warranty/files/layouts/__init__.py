"""From named columns to life data, one module a layout."""
