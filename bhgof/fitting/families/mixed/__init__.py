"""The mixed Poisson families, and their fast fit."""
