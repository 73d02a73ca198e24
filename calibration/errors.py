"""The error that this package raises."""


class FitError(ValueError):
    """Data or priors that cannot be fitted. The message says what to change."""
