"""Chunks of events through Pythia and the analysis, on several processes and in order."""

import collections
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

from . import pythia
from .events import Chunk, Reader, Reals
from .histograms import Bookings, Histograms

# Pythia is seeded anew for each chunk, so changing this changes the hadrons.
CHUNK_EVENTS = 1024

_Item = TypeVar("_Item")


@dataclass(frozen=True)
class Result:
    tried: int
    succeeded: int
    events: Chunk | None
    sums: Reals | None


@dataclass(frozen=True)
class Job:
    """What is done with every chunk."""

    settings: pythia.Settings
    seed: int
    bookings: Bookings | None  # None: no histograms
    weight_count: int = 1
    keep_events: bool = False

    def _result(self, tried: int, chunk: Chunk) -> Result:
        sums = None
        if self.bookings is not None:
            sums = Histograms.sums_of(chunk, self.weight_count, self.bookings)
        return Result(tried, len(chunk.events), chunk if self.keep_events else None, sums)

    def analyse(self, chunk: Chunk) -> Result:
        return self._result(len(chunk.events), chunk)

    def hadronize(self, partons: Chunk) -> Result:
        hadrons = pythia.hadronize(partons, self.settings, self.seed)
        return self._result(len(partons.events), hadrons)

    def generate(self, energy: float, numbers: range) -> Result:
        return self._result(
            len(numbers), pythia.generate(energy, numbers, self.settings, self.seed)
        )


def chunks_of(reader: Reader) -> Iterator[Chunk]:
    while chunk := reader.read(CHUNK_EVENTS):
        yield chunk


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _start_worker() -> None:
    """The parent decides what a signal means; but a worker does not outlive it."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


class Workers:
    """With one process, the work is done in this one."""

    def __init__(self, processes: int) -> None:
        self._processes = processes
        self._pool = None
        if processes > 1:
            context = multiprocessing.get_context("spawn")
            self._pool = ProcessPoolExecutor(processes, context, _start_worker)

    def map(self, work: Callable[[_Item], Result], items: Iterable[_Item]) -> Iterator[Result]:
        """In order, and never far ahead of the caller, so memory stays bounded."""
        if not self._pool:
            yield from map(work, items)
            return
        pending: collections.deque[Future[Result]] = collections.deque()
        for item in items:
            pending.append(self._pool.submit(work, item))
            if len(pending) > 2 * self._processes:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
