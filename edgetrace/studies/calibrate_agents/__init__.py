"""Fit keys of a scenario to counts, by approximate Bayesian computation."""
