"""The record of a job and its life: the store, the queue and the task."""
