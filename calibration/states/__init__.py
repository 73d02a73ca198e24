"""Fitting the state model of Chiu et al., and the paper's analyses of the posterior."""
