"""The agents against a compartment model, one assumption at a time."""
