"""CKKW-merged e+e- -> jets events."""

from ._library import BadInput, Error

__all__ = ["BadInput", "Error"]
