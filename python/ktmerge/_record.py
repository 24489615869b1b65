"""The event record as numpy arrays."""

import ctypes
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _structs
from ._events import Particles, column_view
from ._library import BadInput, Handle, address_from, call
from ._run_info import RunInfo, decoded, encoded

_TYPES = {field[0]: np.dtype(field[1]._type_) for field in _structs.RecordColumns._fields_[3:]}
# The rows of each column: the offsets that count them, or the shape of an event's row.
_ROWS: dict[str, str | tuple[int, ...]] = {
    **dict.fromkeys(_TYPES, "particle_offsets"),
    **{name: "vertex_offsets" for name in _TYPES if name.startswith("vertex_")},
    **dict.fromkeys(("number", "scale", "alpha_s", "alpha", "hard_count"), ()),
    **dict.fromkeys(("momentum_unit", "length_unit", "weights"), ()),
    "beam_energy": (2,),
    "origin": (4,),
    "attribute_text": "attribute_offsets",
    "unconverted": "unconverted_offsets",
}
_FROM_VERTICES = ("first_mother", "last_mother", "x", "y", "z", "t")
_OF_VERTICES = ("vertex", "end_vertex", *(name for name in _TYPES if name.startswith("vertex_")))

Attributes = Mapping[tuple[int, str], str]


@dataclass(frozen=True, repr=False, eq=False)
class RecordParticles(Particles):
    """Within an event, particles and vertices are numbered from 1, and 0 stands for none."""

    status: NDArray[np.int32]
    spin: NDArray[np.float64]  # 9 if unknown
    lifetime: NDArray[np.float64]  # proper, in mm/c
    first_mother: NDArray[np.int32]  # Record.mothers gives all
    last_mother: NDArray[np.int32]
    vertex: NDArray[np.int32]  # where it is made
    end_vertex: NDArray[np.int32]
    x: NDArray[np.float64]  # of its vertex, in mm and mm/c
    y: NDArray[np.float64]
    z: NDArray[np.float64]
    t: NDArray[np.float64]

    def _awkward_columns(self) -> dict[str, NDArray[Any]]:
        """To the package vector, x, y, z and t would be the momentum."""
        own = [field.name for field in fields(self)[len(fields(Particles)) :]]
        renamed = {(f"v{name}" if len(name) == 1 else name): getattr(self, name) for name in own}
        return {**super()._awkward_columns(), "generated_mass": self.mass, **renamed}


@dataclass(frozen=True, repr=False, eq=False)
class Vertices:
    """Those of all events, end to end: event i has offsets[i]:offsets[i + 1]."""

    offsets: NDArray[np.int64]
    status: NDArray[np.int32]
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    z: NDArray[np.float64]
    t: NDArray[np.float64]
    has_position: NDArray[np.int32]  # 0 if it is that of the vertex before it

    def __repr__(self) -> str:
        return f"<{len(self.status)} vertices in {len(self.offsets) - 1} events>"


def new_record() -> Handle:
    return Handle("ktm_event_record_alloc", "ktm_event_record_free")


def _shape(name: str, events: int, weights: int, columns: Mapping[str, Any]) -> tuple[int, ...]:
    rows = _ROWS[name]
    if name.endswith("_offsets"):
        return (events + 1,)
    if isinstance(rows, tuple):
        return (events, weights) if name == "weights" else (events, *rows)
    if rows not in columns:
        raise BadInput(f"the column {name} needs {rows}")
    return (int(columns[rows][-1]),)


def _converted(name: str, values: ArrayLike) -> NDArray[Any]:
    if name not in _TYPES:
        raise BadInput(f"a record has no column {name}; it has {', '.join(_TYPES)}")
    try:
        given = np.asarray(values)
        with np.errstate(invalid="ignore"):
            array = np.ascontiguousarray(given, _TYPES[name])
    except (TypeError, ValueError, OverflowError) as error:
        raise BadInput(f"the column {name} is not an array of numbers: {error}") from error
    if array.dtype.kind == "i" and not np.array_equal(array.ravel(), given.ravel()):
        raise BadInput(f"the column {name} holds whole numbers of {8 * array.itemsize} bits")
    return array[:, None] if name == "weights" and array.ndim == 1 else array


def _attribute_columns(attributes: list[Attributes]) -> dict[str, NDArray[Any]]:
    texts = [
        b"".join(
            encoded(text) + b"\0"
            for (owner, name), value in of_event.items()
            for text in (f"{owner:d}", name, str(value))
        )
        for of_event in attributes
    ]
    return {
        "attribute_offsets": np.cumsum([0, *map(len, texts)]),
        "attribute_text": np.frombuffer(b"".join(texts), _TYPES["attribute_text"]),
    }


def _append(record: Handle, columns: object, first: int, count: int) -> None:
    call("ktm_event_record_append", record, columns, ctypes.c_size_t(first), ctypes.c_size_t(count))


class Record:
    """Every particle of a batch of events, with its history. In GeV, mm and mm/c.

    Each array is a read-only view of the library's memory, and keeps that memory alive.
    """

    def __init__(self, handle: Handle, run: RunInfo, warnings: tuple[str, ...] = ()) -> None:
        """Takes a record that nothing is added to any more. `from_columns` makes one."""
        self._handle = handle
        self._raw = _structs.RecordColumns.from_address(
            address_from("ktm_event_record_columns", handle)
        )
        weight_count = self._raw.weight_count or len(run.weight_names)
        columns: dict[str, NDArray[Any]] = {}
        for name in _TYPES:
            shape = _shape(name, self._raw.count, weight_count, columns)
            columns[name] = column_view(handle, getattr(self._raw, name), *shape, read_only=True)
        self._columns = columns
        self.run = run
        self.warnings = warnings  # why a result may be wrong
        self.number: NDArray[np.int64] = columns["number"]
        self.weights: NDArray[np.float64] = columns["weights"]  # [event, weight]
        self.scale: NDArray[np.float64] = columns["scale"]
        self.alpha_s: NDArray[np.float64] = columns["alpha_s"]
        self.alpha: NDArray[np.float64] = columns["alpha"]
        self.beam_energy: NDArray[np.float64] = columns["beam_energy"]  # [event, beam]
        self.origin: NDArray[np.float64] = columns["origin"]  # [event, 4]: x, y, z, t
        self.hard_count: NDArray[np.int32] = columns["hard_count"]
        self.particles = RecordParticles(
            columns["particle_offsets"], *(columns[f.name] for f in fields(RecordParticles)[1:])
        )
        self.vertices = Vertices(*(columns[f"vertex_{f.name}"] for f in fields(Vertices)))

    @staticmethod
    def from_columns(
        run: RunInfo | None = None,
        attributes: list[Attributes] | None = None,
        **columns: ArrayLike | None,
    ) -> "Record":
        """Copies and checks arrays that are named like the columns of ktm_record_columns.

        It needs particle_offsets, id, status, e, px, py and pz. Without vertex_offsets, the
        vertices follow from first_mother, last_mother, x, y, z and t.
        """
        run = run or RunInfo()
        arrays = {name: _converted(name, c) for name, c in columns.items() if c is not None}
        if attributes is not None:
            arrays.update(_attribute_columns(attributes))
        if "particle_offsets" not in arrays or arrays["particle_offsets"].size == 0:
            raise BadInput("a record needs particle_offsets, one more than it has events")
        events = arrays["particle_offsets"].size - 1
        weights = arrays["weights"].shape[-1] if "weights" in arrays else 1
        if weights != len(run.weight_names):
            raise BadInput(
                f"the events have {weights} weights, but the run names {len(run.weight_names)}"
            )
        raw = _structs.RecordColumns(ctypes.sizeof(_structs.RecordColumns), events, weights)
        for name in (name for name in _TYPES if name in arrays):
            array, shape = arrays[name], _shape(name, events, weights, arrays)
            if array.shape != shape:
                raise BadInput(f"the column {name} has the shape {array.shape}, not {shape}")
            if name.endswith("_offsets") and (array[0] != 0 or np.any(np.diff(array) < 0)):
                raise BadInput(f"{name} start at 0, and never fall")
            setattr(raw, name, array.ctypes.data_as(type(getattr(raw, name))))
        handle = new_record()
        _append(handle, ctypes.byref(raw), 0, events)
        return Record(handle, run)

    def replace(
        self,
        run: RunInfo | None = None,
        attributes: list[Attributes] | None = None,
        **columns: ArrayLike | None,
    ) -> "Record":
        """A copy with other columns, which are named as for `from_columns`."""
        kept = dict(self._columns)
        if "vertex_offsets" in columns and columns["vertex_offsets"] is None:
            dropped: tuple[str, ...] = _OF_VERTICES
        elif derived := set(_FROM_VERTICES).intersection(columns):
            raise BadInput(
                f"{min(derived)} follows from the vertices: replace their columns, such as "
                "vertex_x or end_vertex, or have them made anew with vertex_offsets=None"
            )
        else:
            dropped = _FROM_VERTICES if {"vertex", "end_vertex"}.intersection(columns) else ()
        for name in dropped:
            del kept[name]
        return Record.from_columns(run or self.run, attributes, **{**kept, **columns})

    def __getitem__(self, which: Any) -> "Record":
        """A copy of the events that an index, a slice, a mask or a list of indices selects."""
        chosen = np.atleast_1d(np.arange(len(self))[which])
        handle = new_record()
        for adjacent in np.split(chosen, np.flatnonzero(np.diff(chosen) != 1) + 1):
            if adjacent.size:
                _append(handle, ctypes.byref(self._raw), int(adjacent[0]), adjacent.size)
        return Record(handle, self.run, self.warnings)

    def _rows(self, offsets: str, event: int) -> slice:
        index = range(len(self))[event]
        return slice(*self._columns[offsets][index : index + 2])

    def attributes(self, event: int) -> dict[tuple[int, str], str]:
        """By owner and name. The owner is 0, a particle's number, or minus a vertex's."""
        text = self._columns["attribute_text"][self._rows("attribute_offsets", event)]
        words = decoded(text.tobytes()).split("\0")[:-1]
        keys = zip(map(int, words[::3]), words[1::3], strict=True)
        return dict(zip(keys, words[2::3], strict=True))

    def mothers(self, event: int, particle: int) -> NDArray[np.intp]:
        """The numbers of the mothers of the particle with this number, from 1."""
        rows, all_ = self._rows("particle_offsets", event), self.particles
        if not 1 <= particle <= rows.stop - rows.start:
            raise IndexError(f"the event has the particles 1 to {rows.stop - rows.start}")
        row = rows.start + particle - 1
        first, last = int(all_.first_mother[row]), int(all_.last_mother[row])
        between = all_.end_vertex[rows][max(first - 1, 0) : last]
        return np.flatnonzero(between == all_.vertex[row]) + first

    def __len__(self) -> int:
        return len(self.number)

    def __repr__(self) -> str:
        return f"<record of {len(self)} events with {len(self.particles.id)} particles>"
