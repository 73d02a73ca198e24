"""The compiled engine: one process a file, one rule a function. Start at dispatch.py."""
