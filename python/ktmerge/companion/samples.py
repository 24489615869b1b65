"""From a model's settings to its histograms in the bins of the data."""

import contextlib
import ctypes
import itertools
import logging
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .._library import BadInput, Handle, call, library, version
from .._record import Record
from .._settings import Command, c_string, make_settings
from .._sources import _Source
from . import console, identified
from .histograms import Bookings, Histograms
from .measurements import Measurement
from .workers import in_order
from .yoda import Histogram, read_histograms
from .yoda_file import Reals

# A record of so many events stays in the cache.
_RECORD_EVENTS = 1024
# Pythia is seeded anew for each piece, so changing this changes its events.
_PYTHIA_PIECE = 4 * _RECORD_EVENTS


@dataclass(frozen=True)
class Sample:
    flags: tuple[str, ...] | None  # of `ktmerge run`; None for Pythia's own events
    max_ctau: float | None  # None for partons
    energy: float
    events: int
    seed: int


@dataclass(frozen=True)
class Job:
    sample: Sample
    bookings: Bookings
    spectra: tuple[identified.Booking, ...]
    path: Path

    @staticmethod
    def of(sample: Sample, data: list[Measurement], path: Path) -> "Job":
        shapes = tuple(m.booking() for m in data if not m.table.spectrum)
        spectra = tuple(
            identified.Booking(m.table.path, m.table.spectrum, m.booking().x)
            for m in data
            if m.table.spectrum
        )
        return Job(sample, shapes, spectra, path)

    @property
    def label(self) -> str:
        """A tune's values belong to the version."""
        maker = "Pythia" if self.sample.flags is None else version()
        edges = sum(len(b.x) for b in self.bookings) + sum(len(b.x) for b in self.spectra)
        return f"# {maker}: {self.sample!r}, {edges} edges"

    def is_done(self) -> bool:
        return self.path.exists() and f"{self.label}\n" in self.path.read_text(errors="replace")

    def pieces(self) -> list[range]:
        """Ours is one piece, so that it has one warm-up and the events of `ktmerge run`."""
        numbers = range(self.sample.events)
        size = _PYTHIA_PIECE if self.sample.flags is None else len(numbers)
        return [numbers[first : first + size] for first in numbers[::size]]


@dataclass(frozen=True)
class _Sums:
    histograms: Reals
    spectra: list[Reals]
    warnings: tuple[str, ...]


def _settings(flags: tuple[str, ...]) -> Handle:
    """As `ktmerge run` reads them: an operand is a card, which the flags override."""
    settings = make_settings(Command.RUN, None, {})
    given = (ctypes.c_char_p * len(flags))(*map(c_string, flags))
    cards, count = (ctypes.c_char_p * len(flags))(), ctypes.c_int()
    arguments = settings, Command.RUN.value, len(flags), given, cards, ctypes.byref(count)
    call("ktm_settings_read_flags", *arguments)
    for key in ("output", "histograms", "shard", "resume", "events-per-file"):
        if library().ktm_settings_given(settings, key.encode()):
            raise BadInput(f"--{key} has no meaning after --: the runs write no files")
    if count.value > 1:
        raise BadInput(f"a run takes one card, not {count.value}")
    if count.value:
        call("ktm_settings_read_card", settings, cards[0])
        call("ktm_settings_read_flags", *arguments)
    return settings


@contextlib.contextmanager
def _without_logging() -> Iterator[None]:
    """The records carry the warnings, which the command then gives once."""
    log = logging.getLogger("ktmerge")
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        yield
    finally:
        log.setLevel(level)


def _our_records(sample: Sample) -> Iterator[Record]:
    flags = (*(sample.flags or ()), f"--energy={sample.energy}", f"--seed={sample.seed}")
    flags += (f"--hadronize={sample.max_ctau is not None}",)
    if sample.max_ctau is not None:
        flags += (f"--max-ctau={sample.max_ctau}", "--record=full")
    with _without_logging(), _Source("ktm_generator", "alloc", _settings(flags)) as generator:
        if len(generator.weight_names) > 1:
            raise BadInput("the comparison takes no further weights")
        yield from generator.records(sample.events, _RECORD_EVENTS)


def _pythia_records(sample: Sample, numbers: range) -> Iterator[Record]:
    from . import pythia  # nothing else here needs Pythia

    level = "HadronLevel:all = off"
    if sample.max_ctau is not None:
        level = pythia.decays_up_to(sample.max_ctau)
    for first in numbers[::_RECORD_EVENTS]:
        count = min(_RECORD_EVENTS, numbers.stop - first)
        yield pythia.generate_record(sample.energy, count, (level,), sample.seed, first)


def _added(sums: list[Reals], more: list[Reals]) -> list[Reals]:
    return [a + b for a, b in zip(sums, more, strict=True)] if sums else more


def _analyse(piece: tuple[Job, range]) -> _Sums:
    job, numbers = piece
    sample = job.sample
    records = _pythia_records(sample, numbers) if sample.flags is None else _our_records(sample)
    histograms = Histograms(job.bookings, sample.energy)
    spectra: list[Reals] = []
    warnings: tuple[str, ...] = ()
    for record in records:
        histograms.fill(record)
        spectra = _added(spectra, identified.sums_of(record, job.spectra))
        warnings = record.warnings
    return _Sums(histograms.sums.copy(), spectra, warnings)


def _write(job: Job, parts: Iterator[_Sums]) -> None:
    histograms = Histograms(job.bookings, job.sample.energy, job.label)
    spectra: list[Reals] = []
    for part in parts:
        histograms.sums += part.histograms
        spectra = _added(spectra, part.spectra)
        for warning in part.warnings:
            console.warn(warning)
    unfinished = job.path.with_suffix(".part.yoda")
    histograms.write(unfinished)
    with unfinished.open("a") as file:
        file.writelines(map(identified.yoda_text, job.spectra, spectra))
    unfinished.replace(job.path)


def histograms_of(jobs: list[Job], processes: int, reuse: bool) -> Iterator[dict[str, Histogram]]:
    """Makes the file of each job in turn, unless `reuse` finds it made for that job."""
    pieces = [[] if reuse and job.is_done() else job.pieces() for job in jobs]
    work = [(job, piece) for job, own in zip(jobs, pieces, strict=True) for piece in own]
    with in_order(_analyse, work, processes) as parts:
        for job, own in zip(jobs, pieces, strict=True):
            if own:
                _write(job, itertools.islice(parts, len(own)))
            yield read_histograms(job.path)
