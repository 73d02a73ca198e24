"""Shalm (2020): SEIR-C, an SEIR model with testing and contact tracing."""

from compartments.seirc.model import MODEL

__all__ = ["MODEL"]
