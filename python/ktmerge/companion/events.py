"""Events in arrays that can pass between processes, and the library's event files."""

import ctypes
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _event_file, _structs
from .._library import Handle, address_from, call, library
from . import console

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


def _pass_on_warning(_context: int, message: bytes) -> None:
    if text := address_from("ktm_warning_text", message):
        console.warn(ctypes.string_at(text).decode(errors="replace"))


_MONITOR = _structs.Monitor(note=_structs.Note(_pass_on_warning))


class Reader:
    def __init__(self, path: str) -> None:
        self._handle = Handle(
            "ktm_event_reader_open_all",
            "ktm_event_reader_free",
            os.fsencode(path),
            ctypes.byref(_MONITOR),
        )
        stated = _structs.SampleInfo.from_address(
            address_from("ktm_event_reader_info", self._handle)
        )
        # Its texts still belong to the handle.
        self.info = _structs.SampleInfo.from_buffer_copy(stated)
        self.weight_names = _event_file.weight_names(self._handle)
        self.beams = _event_file.beams(self._handle)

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

    def skip_rest(self) -> None:
        events, got = ctypes.c_void_p(), ctypes.c_size_t(1)
        while got.value:
            results = ctypes.byref(events), ctypes.byref(got)
            call("ktm_event_reader_next", self._handle, ctypes.c_size_t(-1), *results)

    def pb_per_weight(self) -> float:
        return _event_file.pb_per_weight(self._handle)


def c_strings(texts: list[bytes]) -> "ctypes.Array[ctypes.c_char_p]":
    return (ctypes.c_char_p * len(texts))(*texts)


class WriterOptions(ctypes.Structure):
    _fields_ = (
        ("size", ctypes.c_size_t),
        ("weight_names", ctypes.POINTER(ctypes.c_char_p)),
        ("weight_count", ctypes.c_size_t),
        ("beams", ctypes.POINTER(_structs.BeamPair)),
        ("planned_events", ctypes.c_uint64),
    )


class Writer:
    """Its file has the header of `source`, and the final name only after `finish`."""

    def __init__(self, path: str, source: Reader, planned_events: int, overwrite: bool) -> None:
        names, beams = c_strings(source.weight_names), ctypes.pointer(source.beams)
        options = WriterOptions(
            ctypes.sizeof(WriterOptions), names, len(names), beams, planned_events
        )
        arguments = os.fsencode(path), ctypes.byref(source.info), ctypes.byref(options), overwrite
        self._handle = Handle("ktm_event_writer_open_with", "ktm_event_writer_free", *arguments)

    def write(self, chunk: Chunk) -> None:
        chunk.call("ktm_event_writer_write", self._handle)

    def finish(self, summary: _structs.Summary) -> None:
        call("ktm_event_writer_finish", self._handle, ctypes.byref(summary))

    def close(self) -> None:
        self._handle.close()
