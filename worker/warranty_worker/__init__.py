"""The record of a study and its life: the store, the queue and the task."""
