"""Pythia 8: its string model for our partons, and its own events for comparison.

A call through its bindings costs as much as making a hadron, so hadrons come back in whole arrays.
"""

import functools
import hashlib
import itertools
from collections.abc import Iterator
from typing import Any

import awkward
import numpy as np
import pythia8mc
from numpy.typing import NDArray

from .._library import BadInput
from .events import EVENT, PARTICLE, Chunk, Records

Settings = tuple[str, ...]

_COMMON = ("Print:quiet = on", "Check:event = off", "ParticleDecays:limitTau0 = on")
_LARGEST_SEED = 900_000_000


class _Feed(pythia8mc.LHAup):  # type: ignore[misc]
    """Hands Pythia one parton-level event each time that it asks."""

    def load(self, partons: Chunk) -> None:
        p = partons.particles
        momentum = (p["momentum"][name] for name in ("px", "py", "pz", "e"))
        ones, zeros = np.ones(len(p), int), np.zeros(len(p), int)
        columns = p["id"], ones, zeros, zeros, p["colour"], p["anticolour"], *momentum, p["mass"]
        self._rows = zip(*(column.tolist() for column in columns), strict=True)
        self._counts: Iterator[int] = iter(partons.events["particle_count"].tolist())

    def setInit(self) -> bool:
        """Pythia asks for beams and a process, and with its process level off never uses them."""
        self.setBeamA(11, 45.0)
        self.setBeamB(-11, 45.0)
        self.setStrategy(3)
        self.addProcess(1, 1.0, 0.0, 1.0)
        return True

    def setEvent(self, _process: int = 0) -> bool:
        self.setProcess(1, 1.0, 0.0, 0.0, 0.0)
        add = self.addParticle
        for row in itertools.islice(self._rows, next(self._counts)):
            add(*row)
        return True


def decays_up_to(ctau: float) -> str:
    """The setting that leaves particles with a longer c tau, in mm, stable."""
    return f"ParticleDecays:tau0Max = {ctau:g}"


def _configured(settings: Settings) -> Any:
    pythia = pythia8mc.Pythia("", False)
    for line in (*_COMMON, *settings):
        if not pythia.readString(line, False):
            raise BadInput(f"Pythia does not understand '{line}'")
    return pythia


@functools.lru_cache(maxsize=1)
def _started(settings: Settings, fed: bool) -> tuple[Any, _Feed]:
    pythia, feed = _configured(settings), _Feed()
    if fed:
        pythia.readString("ProcessLevel:all = off")
        pythia.readString("Beams:frameType = 5")
        pythia.setLHAupPtr(feed)
    if not pythia.init():
        raise BadInput(f"Pythia does not start with {'; '.join(settings)}")
    return pythia, feed


def version(settings: Settings) -> str:
    """It refuses settings that Pythia cannot hadronize with."""
    return str(_started(settings, True)[0].parm("Pythia:versionNumber"))


def _final_states(
    pythia: Any, count: int, seed: int, first_event: int
) -> tuple[NDArray[np.bool_], NDArray[Any], Records]:
    """Which events succeed, their numbers of particles, and those particles."""
    digest = hashlib.sha256(f"{seed} {first_event}".encode()).digest()
    pythia.rndm.init(1 + int.from_bytes(digest, "little") % _LARGEST_SEED)
    batch = pythia.nextBatch(count, "none")
    succeeded = ~awkward.to_numpy(awkward.is_none(batch))
    records = awkward.drop_none(batch["prt"], axis=0)
    flat = awkward.flatten(records)
    final = awkward.to_numpy(flat["status"]) > 0
    particles = np.zeros(np.count_nonzero(final), PARTICLE)
    for name in ("e", "px", "py", "pz"):
        particles["momentum"][name] = awkward.to_numpy(flat["p"][name])[final]
    particles["mass"] = awkward.to_numpy(flat["m"])[final]
    particles["id"] = awkward.to_numpy(flat["id"])[final]
    counts = awkward.to_numpy(awkward.sum(records["status"] > 0, axis=1))
    return succeeded, counts, particles


def hadronize(partons: Chunk, settings: Settings, seed: int) -> Chunk:
    """Strings and decays alone. Events that fail are left out. The result depends on nothing but
    the arguments."""
    pythia, feed = _started(settings, True)
    feed.load(partons)
    first_event = int(partons.events["number"][0])
    return partons.with_particles(*_final_states(pythia, len(partons.events), seed, first_event))


def generate(energy: float, numbers: range, settings: Settings, seed: int) -> Chunk:
    """Pythia's own e+e- -> q qbar, with its default tune and without initial-state radiation."""
    process = (
        "Beams:idA = 11",
        "Beams:idB = -11",
        f"Beams:eCM = {energy}",
        "PDF:lepton = off",
        "WeakSingleBoson:ffbar2gmZ = on",
        "23:onMode = off",
        "23:onIfAny = 1 2 3 4 5",
    )
    pythia, _ = _started((*process, *settings), False)
    events = np.zeros(len(numbers), EVENT)
    events["number"], events["weight_count"], events["beam_energy"] = numbers, 1, energy / 2
    nothing = np.zeros(0, PARTICLE)
    blank = Chunk(events, np.ones(len(numbers)), nothing, nothing)
    return blank.with_particles(*_final_states(pythia, len(numbers), seed, numbers[0]))
