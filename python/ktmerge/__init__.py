"""CKKW-merged e+e- -> jets events. docs/api.md describes this package."""

from ._events import Beam, Events, Multiplicity, Particles, Summary
from ._hadronizer import Hadronizer
from ._library import PACKAGE_VERSION, BadInput, Error, version
from ._physics import CrossSection, Rates, me, rates, xsec
from ._record import Record, RecordParticles, Vertices
from ._run_info import RunInfo, Tool
from ._sources import Generator, Reader, generate, read, read_record
from ._writer import Writer, write

__version__ = PACKAGE_VERSION

__all__ = [
    "BadInput",
    "Beam",
    "CrossSection",
    "Error",
    "Events",
    "Generator",
    "Hadronizer",
    "Multiplicity",
    "Particles",
    "Rates",
    "Reader",
    "Record",
    "RecordParticles",
    "RunInfo",
    "Summary",
    "Tool",
    "Vertices",
    "Writer",
    "generate",
    "me",
    "rates",
    "read",
    "read_record",
    "version",
    "write",
    "xsec",
]
