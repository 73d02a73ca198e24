"""Testing and contact tracing on contact graphs."""
