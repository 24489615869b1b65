"""Work on several processes, with its results in order."""

import contextlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _start_worker() -> None:
    """The parent decides what a signal means; but a worker does not outlive it."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


@contextlib.contextmanager
def in_order(
    work: Callable[[_Item], _Result], items: Sequence[_Item], processes: int
) -> Iterator[Iterator[_Result]]:
    """With one process or one item, the work is done in this process."""
    processes = min(processes, len(items))
    if processes <= 1:
        yield map(work, items)
        return
    others = set(multiprocessing.active_children())
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(processes, context, _start_worker) as pool:
        try:
            yield pool.map(work, items)
        except BaseException:
            # An item can take minutes.
            for worker in set(multiprocessing.active_children()) - others:
                worker.kill()
            raise
