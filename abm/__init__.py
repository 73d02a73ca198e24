"""The engine: disease, testing, tracing, restrictions and policies, person by person."""
