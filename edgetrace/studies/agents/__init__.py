"""The tables, words and charts of runs and sweeps of the agents."""
