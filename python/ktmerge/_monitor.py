"""Notes and Ctrl-C during long calls."""

import ctypes
import logging
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from . import _structs

_Result = TypeVar("_Result")
_LOG = logging.getLogger("ktmerge")
_WARNING_MARK = "warning: "


def _log_note(message: bytes, warnings: list[str]) -> None:
    text = message.decode(errors="replace")
    is_warning = text.startswith(_WARNING_MARK)
    if is_warning:
        warnings.append(text.removeprefix(_WARNING_MARK))
    _LOG.log(logging.WARNING if is_warning else logging.INFO, "%s", text)


class Monitor:
    """A ktm_monitor. It passes to calls as a pointer."""

    def __init__(self) -> None:
        stop = self.stop = threading.Event()
        warnings: list[str] = []
        self.warnings = warnings
        self._as_parameter_ = ctypes.pointer(
            _structs.Monitor(
                note=_structs.Note(lambda _context, message: _log_note(message, warnings)),
                should_stop=_structs.ShouldStop(lambda _context: stop.is_set()),
            )
        )

    def wait_for(self, work: Callable[[], _Result]) -> _Result:
        """Works on another thread, because Python handles signals only between its own steps."""
        self.stop.clear()
        with ThreadPoolExecutor(max_workers=1) as pool:
            try:
                return pool.submit(work).result()
            except BaseException:
                self.stop.set()
                raise
