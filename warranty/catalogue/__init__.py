"""Many products at once: their prices, a request for each, and one table of offers and provisions."""
