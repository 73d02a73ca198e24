"""Sobol indices of a scenario, or of a compartment model."""
