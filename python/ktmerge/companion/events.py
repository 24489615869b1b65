"""Events in arrays that can pass between processes, and the library's event files."""

import ctypes
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _structs
from .._library import Handle, address_from, call, library

EVENT = np.dtype(_structs.Event)
PARTICLE = np.dtype(_structs.Particle)
Records = NDArray[np.void]
Reals = NDArray[np.float64]


def _gather(addresses: NDArray[Any], counts: NDArray[Any], kind: np.dtype[Any]) -> NDArray[Any]:
    sizes = (counts * kind.itemsize).tolist()
    return np.frombuffer(b"".join(map(ctypes.string_at, addresses.tolist(), sizes)), kind)


def _addresses(array: NDArray[Any], counts: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(array.ctypes.data + array.itemsize * (np.cumsum(counts) - counts))


def _hard_counts(events: Records) -> NDArray[Any]:
    return np.where(events["hard"] != 0, events["hard_count"], 0)


@dataclass(frozen=True)
class Chunk:
    """`events` holds ktm_event; the other arrays hold what those point to, event after event."""

    events: Records
    weights: Reals
    particles: Records
    hard: Records

    @staticmethod
    def copied_from(address: int, count: int) -> "Chunk":
        events = np.frombuffer(ctypes.string_at(address, count * EVENT.itemsize), EVENT)
        return Chunk(
            events,
            _gather(events["weights"], events["weight_count"], np.dtype(np.float64)),
            _gather(events["particles"], events["particle_count"], PARTICLE),
            _gather(events["hard"], _hard_counts(events), PARTICLE),
        )

    def with_particles(
        self, kept: NDArray[np.bool_], counts: NDArray[Any], particles: Records
    ) -> "Chunk":
        """The kept events, with other final states."""
        events = self.events[kept]
        events["particle_count"] = counts
        weights = self.weights[np.repeat(kept, self.events["weight_count"])]
        hard = self.hard[np.repeat(kept, _hard_counts(self.events))]
        return Chunk(events, weights, particles, hard)

    def call(self, function: str, handle: Handle) -> None:
        """Calls `function(handle, events, count, error)` of the library."""
        events = self.events.copy()
        events["weights"] = _addresses(self.weights, events["weight_count"])
        events["particles"] = _addresses(self.particles, events["particle_count"])
        hard = _hard_counts(events)
        events["hard"] = np.where(hard > 0, _addresses(self.hard, hard), 0)
        events["nodes"] = 0
        call(function, handle, ctypes.c_void_p(events.ctypes.data), ctypes.c_size_t(len(events)))


def card_value(info: _structs.SampleInfo, key: str) -> str | None:
    """A setting of the run that made the sample."""
    for line in info.card.decode(errors="replace").splitlines():
        name, _, value = line.partition(":")
        if name == key:
            return str(value.strip().strip('"'))
    return None


class Reader:
    def __init__(self, path: str) -> None:
        self._handle = Handle(
            "ktm_event_reader_open", "ktm_event_reader_free", os.fsencode(path), None
        )
        stated = _structs.SampleInfo.from_address(
            address_from("ktm_event_reader_info", self._handle)
        )
        # Its texts still belong to the handle.
        self.info = _structs.SampleInfo.from_buffer_copy(stated)

    def read(self, count: int) -> Chunk | None:
        """That many events, but for the last chunk, however the file happens to arrive."""
        pieces = []
        events, got = ctypes.c_void_p(), ctypes.c_size_t(1)
        while count and got.value:
            results = ctypes.byref(events), ctypes.byref(got)
            call("ktm_event_reader_next", self._handle, ctypes.c_size_t(count), *results)
            if got.value:
                pieces.append(vars(Chunk.copied_from(events.value or 0, got.value)).values())
                count -= got.value
        columns = zip(*pieces, strict=True)
        return Chunk(*(np.concatenate(c, dtype=c[0].dtype) for c in columns)) if pieces else None

    def summary(self) -> _structs.Summary:
        summary = _structs.Summary()
        library().ktm_event_reader_summary(self._handle, ctypes.byref(summary))
        return summary


class Writer:
    """Its file has the final name only after `finish`."""

    def __init__(self, path: str, info: _structs.SampleInfo, overwrite: bool) -> None:
        arguments = os.fsencode(path), ctypes.byref(info), overwrite
        self._handle = Handle("ktm_event_writer_open", "ktm_event_writer_free", *arguments)

    def write(self, chunk: Chunk) -> None:
        chunk.call("ktm_event_writer_write", self._handle)

    def finish(self, summary: _structs.Summary) -> None:
        call("ktm_event_writer_finish", self._handle, ctypes.byref(summary))

    def close(self) -> None:
        self._handle.close()
