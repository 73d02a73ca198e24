"""Send every person, on every day, to exactly one compartment."""
