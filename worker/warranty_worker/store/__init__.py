"""The record of a study in Redis: what the API asks of it, and what a worker asks."""
