"""One module for each command. Each has a function `command`, and imports lazily."""
