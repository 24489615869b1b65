"""The process behind `--hadronizer pythia`. host/hadrons/pythia/worker.h has the protocol."""

import contextlib
import itertools
import socket
from collections.abc import Iterator
from typing import Any

import numpy as np
import pythia8mc
from numpy.typing import NDArray

from .. import _structs
from .._library import BadInput
from . import pythia

_PROTOCOL = "1"
_READY, _REFUSED, _FAILED = b"0", b"2", b"1"
# Pythia would give massless c and b quarks their masses, and the event more energy.
_MASSES_AS_GIVEN = "LesHouches:setQuarkMass = 0"
_EVENT = np.dtype([("seed", np.uint32), ("particle_count", np.uint32)])

_Event = tuple[tuple[int, int], list[tuple[Any, ...]]]  # where its random numbers are; its lines


class _Source(pythia8mc.LHAup):  # type: ignore[misc]
    """Hands Pythia one event each time that it asks, with random numbers of its own."""

    generator: Any
    events: Iterator[_Event]

    def setInit(self) -> bool:
        """Pythia asks for beams and a process, and with its process level off never uses them."""
        self.setBeamA(11, 45.0)
        self.setBeamB(-11, 45.0)
        self.setStrategy(3)
        self.addProcess(1, 1.0, 0.0, 1.0)
        return True

    def setEvent(self, _process: int = 0) -> bool:
        address, lines = next(self.events)
        pythia.reseed(self.generator, *address)
        self.setProcess(1, 1.0, 0.0, 0.0, 0.0)
        for line in lines:
            self.addParticle(*line)
        return True


def _les_houches_lines(particles: NDArray[np.void]) -> Iterator[tuple[Any, ...]]:
    for (e, px, py, pz), mass, code, colour, anticolour in particles.tolist():
        yield code, 1, 0, 0, colour, anticolour, px, py, pz, e, mass


def _hadronize(
    source: _Source, events: NDArray[np.void], particles: NDArray[np.void]
) -> list[pythia.Rows]:
    lines = _les_houches_lines(particles)
    given = [(seed, list(itertools.islice(lines, count))) for seed, count in events.tolist()]

    def attempt(indices: list[int], number: int) -> list[pythia.Rows]:
        source.events = (((given[i][0], number), given[i][1]) for i in indices)
        return pythia.next_rows(source.generator, len(indices))

    return pythia.with_retries(len(given), attempt)


def _answer_requests(line: socket.socket, source: _Source) -> None:
    requests = line.makefile("rb")

    def receive(kind: Any, count: int) -> NDArray[Any]:
        return np.frombuffer(requests.read(count * np.dtype(kind).itemsize), kind)

    while (count := receive(np.uint32, 1)).size:
        events = receive(_EVENT, int(count[0]))
        particles = receive(_structs.Particle, int(events["particle_count"].sum()))
        made = _hadronize(source, events, particles)
        sizes = np.array([len(rows) for rows in made], np.uint32)
        line.sendall(b"".join(part.tobytes() for part in (sizes, *made)))


def serve(protocol: str, *settings: str) -> None:
    line, source = socket.socket(fileno=0), _Source()
    if protocol != _PROTOCOL:
        line.sendall(_FAILED + b"the Python companion is of another version of ktmerge\0")
        return
    try:
        source.generator = pythia.started((_MASSES_AS_GIVEN, *settings), source)
    except BadInput as error:
        line.sendall(_REFUSED + str(error).encode(errors="replace") + b"\0")
        return
    with contextlib.suppress(ConnectionError):
        line.sendall(_READY + pythia.version_of(source.generator).encode() + b"\0")
        _answer_requests(line, source)
