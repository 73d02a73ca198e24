"""The error that this package raises."""


class ModelError(ValueError):
    """A model was asked for something that it cannot do. The message says what to change."""
