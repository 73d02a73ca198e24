"""The error that this package raises for input that it cannot use."""


class NetworkError(ValueError):
    """People or contacts that cannot make a network; the message says why."""
