"""Where events come from: a generator or a file."""

import ctypes
import operator
import threading
from collections.abc import Callable, Iterable, Iterator
from ctypes import byref
from typing import TypeVar

from . import _event_file, _structs
from ._events import Beam, Events, events_of, new_table, summary_of
from ._library import BadInput, Handle, address_from, call, library
from ._monitor import Monitor
from ._record import Record, new_record
from ._run_info import RunInfo, run_info_of
from ._settings import Command, Path, c_string, make_settings

_Self = TypeVar("_Self", bound="_Source")
_Part = TypeVar("_Part", Events, Record)
_ALL = 2**62
# Ctrl-C is seen between calls.
_EVENTS_A_CALL = 1024
# These belong to a whole run.
_RUN_ONLY = {"events", "luminosity", "output", "events_per_file", "histograms", "shard", "resume"}


def _decoded(names: Iterable[bytes]) -> tuple[str, ...]:
    return tuple(name.decode(errors="replace") for name in names)


class _Source:
    """A handle of the library with the calls PREFIX_info, _run_info, _next, _fill and _summary."""

    def __init__(self, prefix: str, make: str, argument: object) -> None:
        monitor = self._monitor = Monitor()
        self._prefix = prefix
        self._lock = threading.Lock()
        self._handle = monitor.wait_for(
            lambda: Handle(f"{prefix}_{make}", f"{prefix}_free", argument, monitor)
        )
        info = _structs.SampleInfo.from_address(address_from(f"{prefix}_info", self._handle))
        self.weight_names = _decoded(info.weight_names[: info.weight_count])
        self._beams: tuple[Beam, ...] = ()
        self.card: str = info.card.decode(errors="replace")
        self._summary = _structs.Summary()
        # As it is when the last events were taken: some files tell their cross section last.
        self.run: RunInfo = run_info_of(prefix, self._handle, self._summary)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Why a result may be wrong: all that the library has said so far."""
        return tuple(self._monitor.warnings)

    def _pb_per_weight(self) -> float:
        return 1.0

    def _pull(self, wanted: int) -> Events:
        table = new_table()
        events, count = ctypes.c_void_p(), ctypes.c_size_t(1)
        while wanted and count.value and not self._monitor.stop.is_set():
            limit = ctypes.c_size_t(wanted)
            call(f"{self._prefix}_next", self._handle, limit, byref(events), byref(count))
            call("ktm_event_table_append", table, events, count)
            wanted -= count.value
        self._update_run()
        so_far = summary_of(self._summary, self._monitor.warnings, self._pb_per_weight())
        return events_of(table, self.weight_names, so_far, self._beams)

    def _pull_record(self, wanted: int) -> Record:
        record, count = new_record(), ctypes.c_size_t(1)
        while wanted and count.value and not self._monitor.stop.is_set():
            limit = ctypes.c_size_t(min(wanted, _EVENTS_A_CALL))
            call(f"{self._prefix}_fill", self._handle, limit, record, byref(count))
            wanted -= count.value
        self._update_run()
        return Record(record, self.run, self.warnings)

    def _update_run(self) -> None:
        library()[f"{self._prefix}_summary"](self._handle, byref(self._summary))
        self.run = run_info_of(self._prefix, self._handle, self._summary)

    def _take(self, pull: Callable[[int], _Part], count: int) -> _Part:
        count = _whole_number(count)
        with self._lock:
            if not self._handle.is_open:
                raise BadInput(f"this {type(self).__name__} has been closed")
            return self._monitor.wait_for(lambda: pull(count))

    def take(self, count: int) -> Events:
        """The next `count` events; fewer at the end of a file."""
        return self._take(self._pull, count)

    def take_record(self, count: int) -> Record:
        """The same, with all of their particles and their history."""
        return self._take(self._pull_record, count)

    def batches(self, total: int = _ALL, size: int = 100_000) -> Iterator[Events]:
        """`total` events in parts of `size`, so that memory stays bounded."""
        return _parts(self.take, total, size)

    def records(self, total: int = _ALL, size: int = 1000) -> Iterator[Record]:
        """The same, with all of their particles and their history."""
        return _parts(self.take_record, total, size)

    def close(self) -> None:
        """Frees the source. Events taken from it stay valid."""
        with self._lock:
            self._handle.close()

    def __enter__(self: _Self) -> _Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()


def _parts(take: Callable[[int], _Part], total: int, size: int) -> Iterator[_Part]:
    left, size = _whole_number(total), _whole_number(size, least=1)
    while left and len(part := take(min(size, left))):
        left -= len(part)
        yield part


def _whole_number(count: float, least: int = 0) -> int:
    if isinstance(count, float) and count.is_integer():
        count = int(count)
    if isinstance(count, float) or not least <= operator.index(count) <= _ALL:
        raise BadInput(f"{count} is not a number of events")
    return operator.index(count)


class Generator(_Source):
    """The events of `ktmerge run` with these settings, in its order, made on one thread.

    Keywords are the settings with _ for -. They override the card.
    """

    def __init__(self, card: Path | None = None, **settings: object) -> None:
        if keys := _RUN_ONLY.intersection(settings):
            raise BadInput(f"{min(keys)} has no meaning for a Generator: use take(), or generate()")
        super().__init__("ktm_generator", "alloc", make_settings(Command.RUN, card, settings))


class Reader(_Source):
    """The events of a Les Houches, HepMC or HDF5 file, with all of its weights."""

    def __init__(self, path: Path) -> None:
        super().__init__("ktm_event_reader", "open_all", c_string(path))
        self.weight_names = _decoded(_event_file.weight_names(self._handle))
        beams = _event_file.beams(self._handle)
        self._beams = tuple(map(Beam, beams.id, beams.energy))

    def _pb_per_weight(self) -> float:
        return _event_file.pb_per_weight(self._handle)


def generate(
    events: int | str | None = None, card: Path | None = None, **settings: object
) -> Events:
    """Does what `ktmerge run` does, on all cores: `generate(10_000, energy=240, isr=True)`.

    Keywords are the settings with _ for -. It writes only the files that they or the card name.
    """
    handle = make_settings(Command.RUN, card, {"events": events, **settings})
    table, monitor, result = new_table(), Monitor(), _structs.RunResult()
    append = ctypes.cast(library().ktm_event_table_append, ctypes.c_void_p)
    options = _structs.RunOptions(take_events=append, context=table.address)
    monitor.wait_for(lambda: call("ktm_run", handle, byref(options), monitor, byref(result)))
    names = _decoded(name.value for name in result.weight_names[: result.summary.weight_count])
    return events_of(table, names, summary_of(result.summary, monitor.warnings))


def read(path: Path) -> Events:
    """All events of a file."""
    with Reader(path) as reader:
        return reader.take(_ALL)


def read_record(path: Path) -> Record:
    """All events of a file, with all of their particles and their history."""
    with Reader(path) as reader:
        return reader.take_record(_ALL)
