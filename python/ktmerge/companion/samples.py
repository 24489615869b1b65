"""From a model's settings to its histograms in the bins of the data."""

import contextlib
import functools
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .. import _structs
from .._library import BadInput, Error, program
from . import console
from .events import Reader
from .histograms import Bookings, Histograms
from .pipeline import CHUNK_EVENTS, Job, Result, Workers, chunks_of
from .pythia import Settings
from .yoda import Histogram, read_histograms


@dataclass(frozen=True)
class Sample:
    flags: tuple[str, ...] | None  # of `ktmerge run`; None for Pythia's own events
    strings: Settings
    energy: float
    events: int
    seed: int
    hadrons: bool


@contextlib.contextmanager
def _partons(sample: Sample) -> Iterator[Reader]:
    size = f"--energy={sample.energy}", f"--events={sample.events}", f"--seed={sample.seed}"
    command = [program(), "run", *(sample.flags or ()), *size, "--threads=1", "--quiet", "-o", "-"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdout=pipe, stderr=pipe, errors="replace") as run:
        assert run.stdout and run.stderr
        try:
            yield Reader(f"/dev/fd/{run.stdout.fileno()}")
        except BadInput as error:
            run.kill()
            complaint = run.stderr.read().strip().removeprefix("ktmerge: error: ")
            status = run.wait()
            raise Error(complaint or str(error), status if status > 0 else 1) from error
        except BaseException:
            run.kill()
            raise
        for line in run.communicate()[1].splitlines():
            if line.startswith("warning: "):
                console.warn(line.removeprefix("warning: "))


def _results(sample: Sample, bookings: Bookings, workers: Workers) -> Iterator[Result]:
    if sample.flags is None:
        settings = (*sample.strings, f"HadronLevel:all = {'on' if sample.hadrons else 'off'}")
        numbers = range(sample.events)
        pieces = (numbers[first : first + CHUNK_EVENTS] for first in numbers[::CHUNK_EVENTS])
        generate = Job(settings, sample.seed, bookings).generate
        yield from workers.map(functools.partial(generate, sample.energy), pieces)
        return
    with _partons(sample) as reader:
        if reader.info.weight_count > 1:
            raise Error("the comparison takes no further weights", 2)
        job = Job(sample.strings, sample.seed, bookings)
        yield from workers.map(job.hadronize if sample.hadrons else job.analyse, chunks_of(reader))


def _label(sample: Sample, bookings: Bookings) -> str:
    return f"# {sample!r}, {sum(len(booking.x) for booking in bookings)} edges"


def histograms_of(
    sample: Sample, bookings: Bookings, path: Path, workers: Workers, reuse: bool
) -> tuple[dict[str, Histogram], int]:
    """Makes the file, unless `reuse` finds it made for this sample. Also the failed events."""
    label, failed = _label(sample, bookings), 0
    if not (reuse and path.exists() and f"{label}\n" in path.read_text(errors="replace")):
        info = _structs.SampleInfo(
            card=label.encode(), beam_energy=sample.energy / 2, weight_count=1
        )
        histograms = Histograms(info, bookings)
        for result in _results(sample, bookings, workers):
            assert result.sums is not None
            histograms.add(result.sums)
            failed += result.tried - result.succeeded
        histograms.write(str(path), None, True)
    return read_histograms(path), failed
