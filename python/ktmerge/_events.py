"""Events as numpy arrays."""

import ctypes
import importlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _structs
from ._library import Handle


@dataclass(frozen=True)
class Multiplicity:
    partons: int
    pb: float
    error_pb: float
    events: int


@dataclass(frozen=True)
class Summary:
    events: int
    cross_section_pb: float
    error_pb: float
    by_partons: tuple[Multiplicity, ...]
    warnings: tuple[str, ...] = ()  # why a result may be wrong
    # The unit of the weights in another program's file, once all is read.
    pb_per_weight: float = 1.0


@dataclass(frozen=True)
class Beam:
    id: int  # PDG code; 0 if unknown
    energy: float  # nominal


@dataclass(frozen=True, repr=False, eq=False)
class Particles:
    """The particles of all events, end to end: event i has offsets[i]:offsets[i + 1]. In GeV."""

    offsets: NDArray[np.int64]
    e: NDArray[np.float64]
    px: NDArray[np.float64]
    py: NDArray[np.float64]
    pz: NDArray[np.float64]
    mass: NDArray[np.float64]
    id: NDArray[np.int32]
    colour: NDArray[np.int32]
    anticolour: NDArray[np.int32]

    @property
    def counts(self) -> NDArray[np.int64]:
        """The number of particles in each event."""
        return np.diff(self.offsets)

    def _awkward_columns(self) -> dict[str, NDArray[Any]]:
        names = ("e", "px", "py", "pz", "id", "colour", "anticolour")
        return {name: getattr(self, name) for name in names}

    def to_awkward(self) -> Any:
        """One list of Momentum4D records for each event, on the same memory."""
        awkward = importlib.import_module("awkward")
        behavior = importlib.import_module("vector.backends.awkward").behavior
        named = self._awkward_columns()
        columns = [awkward.contents.NumpyArray(column) for column in named.values()]
        records = awkward.contents.RecordArray(
            columns, list(named), parameters={"__record__": "Momentum4D"}
        )
        lists = awkward.contents.ListOffsetArray(awkward.index.Index64(self.offsets), records)
        return awkward.Array(lists, behavior=behavior)

    def __repr__(self) -> str:
        return f"<{len(self.id)} particles in {len(self.offsets) - 1} events>"


@dataclass(frozen=True, repr=False, eq=False)
class Events:
    """Events. Each array is a view of the library's memory, and keeps that memory alive."""

    number: NDArray[np.uint64]
    weights: NDArray[np.float64]  # [event, weight]; times pb_per_weight, their mean is in pb
    weight_names: tuple[str, ...]
    scale: NDArray[np.float64]  # of the softest clustering node
    particles: Particles  # the final state
    hard: Particles  # the matrix-element partons
    summary: Summary  # of their source, up to and including these events
    beams: tuple[Beam, ...] = ()  # of a file: along +z, then along -z

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.summary.warnings

    def __len__(self) -> int:
        return len(self.number)

    def __repr__(self) -> str:
        names = self.weight_names
        shown = names if len(names) <= 8 else (*names[:8], f"and {len(names) - 8} more")
        return f"<{len(self)} events with weights {', '.join(shown)}>"


class _Column:
    """Lends numpy a column, and holds on to its table."""

    def __init__(
        self, table: Handle, pointer: Any, shape: tuple[int, ...], read_only: bool
    ) -> None:
        self.table = table
        self.__array_interface__ = {
            "version": 3,
            "data": (ctypes.cast(pointer, ctypes.c_void_p).value, read_only),
            "shape": shape,
            "typestr": np.dtype(pointer._type_).str,
        }


def column_view(table: Handle, pointer: Any, *shape: int, read_only: bool = False) -> NDArray[Any]:
    return np.asarray(_Column(table, pointer, shape, read_only))


def _particles(table: Handle, columns: _structs.ParticleColumns, events: int) -> Particles:
    offsets = column_view(table, columns.offsets, events + 1)
    names = [field[0] for field in columns._fields_[1:]]
    size = int(offsets[-1])
    return Particles(offsets, **{n: column_view(table, getattr(columns, n), size) for n in names})


def summary_of(raw: _structs.Summary, warnings: list[str], pb_per_weight: float = 1.0) -> Summary:
    rows = tuple(
        Multiplicity(row.partons, row.cross_section.pb, row.cross_section.error_pb, row.events)
        for row in raw.by_partons[: raw.multiplicity_count]
    )
    total = raw.cross_section
    return Summary(raw.events, total.pb, total.error_pb, rows, tuple(warnings), pb_per_weight)


def new_table() -> Handle:
    return Handle("ktm_event_table_alloc", "ktm_event_table_free")


def events_of(
    table: Handle, names: tuple[str, ...], summary: Summary, beams: tuple[Beam, ...] = ()
) -> Events:
    """Nothing may be appended to the table afterwards."""
    columns = _structs.EventTable.from_address(table.address)
    return Events(
        number=column_view(table, columns.number, columns.count),
        weights=column_view(
            table, columns.weights, columns.count, columns.weight_count or len(names)
        ),
        weight_names=names,
        scale=column_view(table, columns.scale, columns.count),
        particles=_particles(table, columns.particles, columns.count),
        hard=_particles(table, columns.hard, columns.count),
        summary=summary,
        beams=beams,
    )
