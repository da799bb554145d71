"""The rate of claims and their cost, by age, for a whole catalogue at once. docs/claims-model.md states the model."""
