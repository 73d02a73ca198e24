"""El Housni et al. (2020): New York City with a limited number of tests."""

from compartments.nyc.model import MODEL

__all__ = ["MODEL"]
