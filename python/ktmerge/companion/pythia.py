"""Pythia 8 through its bindings, and its own events for comparison.

A call through the bindings costs as much as making a hadron, so events come back in whole arrays.
"""

import functools
import hashlib
from collections.abc import Callable
from typing import Any

import awkward  # noqa: F401 (Pythia's batches need it, and would miss it only then)
import numpy as np
import pythia8mc
from numpy.typing import NDArray

from .._events import Beam
from .._library import BadInput, Error
from .._record import Record
from .._run_info import RunInfo, Tool

Settings = tuple[str, ...]
Rows = NDArray[np.void]

# A row of Pythia's record. host/hadrons/pythia/worker.h has the same struct.
ROW = np.dtype(
    [(name, np.int32) for name in ("id", "status", "mother1", "colour", "anticolour")]
    + [(name, float) for name in ("e", "px", "py", "pz", "mass", "t", "x", "y", "z", "lifetime")],
    align=True,
)

_COMMON = ("Print:quiet = on", "Check:event = off", "ParticleDecays:limitTau0 = on")
_LARGEST_SEED = 900_000_000
_TRIES = 20
# Pythia's statuses, without their signs.
_BEAM, _BOSON, _HARD, _FIRST_OF_HADRONS = 12, 22, 23, 81


def decays_up_to(ctau: float) -> str:
    """The setting that leaves particles with a longer c tau, in mm, stable."""
    return f"ParticleDecays:tau0Max = {ctau:g}"


def _configured(settings: Settings) -> Any:
    pythia = pythia8mc.Pythia("", False)
    for line in (*_COMMON, *settings):
        if not pythia.readString(line, False):
            raise BadInput(f"Pythia does not understand '{line}'")
    return pythia


def started(settings: Settings, source: Any = None) -> Any:
    """With a source of partons, an LHAup, it only hadronizes."""
    pythia = _configured(settings)
    if source is not None:
        pythia.readString("ProcessLevel:all = off")
        pythia.readString("Beams:frameType = 5")
        pythia.setLHAupPtr(source)
    if not pythia.init():
        raise BadInput(f"Pythia does not start with {'; '.join(settings)}")
    return pythia


def reseed(pythia: Any, *address: int) -> None:
    digest = hashlib.sha256(repr(address).encode()).digest()
    pythia.rndm.init(1 + int.from_bytes(digest, "little") % _LARGEST_SEED)


def next_rows(pythia: Any, count: int) -> list[Rows]:
    """The rows of each of the next events. One that fails has none."""
    # Awkward's own slicing would take as long as the events.
    batch = pythia.nextBatch(count, "none").layout
    if batch.content.length == 0:  # Its fields then have no names.
        return [np.zeros(0, ROW)] * count
    events = batch.content.content("prt")
    offsets, column = events.offsets.data, events.content.content
    rows = np.zeros(offsets[-1], ROW)
    names = {"colour": "col", "anticolour": "acol", "mass": "m", "lifetime": "tau"}
    for name in ("id", "status", "mother1", *names):
        rows[name] = column(names.get(name, name)).data
    vertex = column("vProd").index.data
    has_vertex = vertex >= 0
    for name, coordinate in zip(("e", "px", "py", "pz"), "txyz", strict=True):
        rows[name] = column("p").content(name).data
        rows[coordinate][has_vertex] = (
            column("vProd").content.content(name).data[vertex[has_vertex]]
        )
    return [rows[offsets[i] : offsets[i + 1]] if i >= 0 else rows[:0] for i in batch.index.data]


def with_retries(count: int, attempt: Callable[[list[int], int], list[Rows]]) -> list[Rows]:
    """`attempt(indices, number)` gives the rows of those events. It gets the failed ones again."""
    events = attempt(list(range(count)), 0)
    for number in range(1, _TRIES):
        if failed := [index for index, rows in enumerate(events) if not len(rows)]:
            for index, rows in zip(failed, attempt(failed, number), strict=True):
                events[index] = rows
    return events


@functools.lru_cache(maxsize=1)
def _collider(energy: float, settings: Settings) -> Any:
    process = (
        "Beams:idA = 11",
        "Beams:idB = -11",
        f"Beams:eCM = {energy}",
        "PDF:lepton = off",
        "WeakSingleBoson:ffbar2gmZ = on",
        "23:onMode = off",
        "23:onIfAny = 1 2 3 4 5",
        "23:tauCalc = off",
    )
    return started((*process, *settings))


def _history(events: list[Rows]) -> dict[str, Any]:
    """Beams, boson, hard partons, and all that is final or has decayed, as columns of a record."""
    rows, sizes = np.concatenate(events), [len(event) for event in events]
    starts = np.cumsum([0, *sizes])
    start = np.repeat(starts[:-1], sizes)
    stage, is_final = np.abs(rows["status"]), rows["status"] > 0
    has_colour = (rows["colour"] != 0) | (rows["anticolour"] != 0)
    has_decayed = (stage >= _FIRST_OF_HADRONS) & ~has_colour
    kept = np.isin(stage, (_BEAM, _BOSON, _HARD)) | is_final | has_decayed
    mother = start + rows["mother1"]
    while (passed_over := ~kept[mother] & (mother > start)).any():
        mother[passed_over] = mother[mother[passed_over]]
    kept_before = np.cumsum([0, *kept])
    first = np.where(mother > start, kept_before[mother] - kept_before[start] + 1, 0)
    last = first.copy()
    # Both beams make the boson, and both hard partons all that follows them.
    for of_pair in (_BEAM, _HARD):
        pair = np.flatnonzero(stage == of_pair)[::2]
        number = np.repeat(kept_before[pair] - kept_before[starts[:-1]] + 1, sizes)
        follows = stage[mother] == of_pair
        first[follows], last[follows] = number[follows], number[follows] + 1
    status = np.select([is_final, has_decayed, stage == _BEAM], [1, 2, 4], stage)
    # Those of one mother share a vertex, though Pythia's rounding may differ.
    _, eldest, family = np.unique(start + first, return_index=True, return_inverse=True)
    for coordinate in "txyz":
        rows[coordinate] = rows[coordinate][eldest[family]]
    rows["lifetime"][~has_decayed | is_final] = 0
    copied = {name: rows[name][kept] for name in ROW.names or () if name != "mother1"}
    return copied | {
        "particle_offsets": kept_before[starts],
        "status": status[kept],
        "first_mother": first[kept],
        "last_mother": last[kept],
    }


def generate_record(
    energy: float, count: int, settings: Settings, seed: int, first_event: int = 0
) -> Record:
    """Pythia's own e+e- -> q qbar, with its default tune and without initial-state radiation.

    The events depend on nothing but the arguments. Their weights are 1.
    """
    pythia = _collider(energy, settings)
    reseed(pythia, seed, first_event)
    events = with_retries(count, lambda indices, _: next_rows(pythia, len(indices)))
    if not all(map(len, events)):
        raise Error(f"Pythia failed {_TRIES} times in a row with {'; '.join(settings)}")
    beams = Beam(11, energy / 2), Beam(-11, energy / 2)
    record = Record.from_columns(
        RunInfo(beams=beams, tools=(Tool("Pythia", version_of(pythia)),)),
        number=first_event + np.arange(count),
        beam_energy=np.full((count, 2), energy / 2),
        **_history(events),
    )
    # In Delphes no vertex inherits a position.
    return record.replace(vertex_has_position=np.ones_like(record.vertices.has_position))


def version_of(pythia: Any) -> str:
    return str(pythia.parm("Pythia:versionNumber"))
