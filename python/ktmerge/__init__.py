"""CKKW-merged e+e- -> jets events. docs/api.md describes this package."""

from ._events import Beam, Events, Multiplicity, Particles, Summary
from ._library import PACKAGE_VERSION, BadInput, Error, version
from ._physics import CrossSection, Rates, me, rates, xsec
from ._sources import Generator, Reader, generate, read

__version__ = PACKAGE_VERSION

__all__ = [
    "BadInput",
    "Beam",
    "CrossSection",
    "Error",
    "Events",
    "Generator",
    "Multiplicity",
    "Particles",
    "Rates",
    "Reader",
    "Summary",
    "generate",
    "me",
    "rates",
    "read",
    "version",
    "xsec",
]
