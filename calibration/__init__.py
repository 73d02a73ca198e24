"""Priors, likelihoods, samplers, sensitivity and cross-validation scores."""
