"""Numerical tools that know nothing of lifetimes or money."""
