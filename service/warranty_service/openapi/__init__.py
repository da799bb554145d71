"""Writes the API's description in each version that importers ask for."""
