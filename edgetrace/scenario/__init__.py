"""Scenarios: their keys, their presets, and their TOML files."""
