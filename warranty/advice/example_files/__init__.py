"""Simulated sales, claims and prices of four products, as of 2025-12-31."""
