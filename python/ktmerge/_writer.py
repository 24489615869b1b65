"""Records to event files."""

import ctypes
import threading

from ._library import BadInput, Handle, call
from ._monitor import Monitor
from ._record import Record
from ._run_info import RunInfo, final_summary, raw_run_info
from ._settings import Path, c_string


class Writer:
    """An event file, in the format that its name tells. It has that name only once it is closed.

    If a `with` block ends in an exception, the file is removed.
    """

    def __init__(self, path: Path, run: RunInfo, overwrite: bool = False) -> None:
        self._run = run
        self._lock = threading.Lock()
        monitor = self._monitor = Monitor()
        arguments = c_string(path), ctypes.byref(raw_run_info(run)), bool(overwrite), monitor
        self._handle = Handle("ktm_event_writer_open_run", "ktm_event_writer_free", *arguments)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What the format could not hold."""
        return tuple(self._monitor.warnings)

    def write(self, record: Record) -> None:
        if not isinstance(record, Record):
            raise BadInput("a Record is written: get one from read_record() or take_record()")
        with self._lock:
            if not self._handle.is_open:
                raise BadInput("this Writer has been closed")
            call("ktm_event_writer_write_record", self._handle, record._handle)

    def close(self) -> None:
        with self._lock:
            if not self._handle.is_open:
                return
            summary = final_summary(self._run)
            try:
                call("ktm_event_writer_finish", self._handle, summary and ctypes.byref(summary))
            finally:
                self._handle.close()

    def __enter__(self) -> "Writer":
        return self

    def __exit__(self, exception_type: object, *_details: object) -> None:
        if exception_type is None:
            self.close()
        with self._lock:
            self._handle.close()


def write(path: Path, record: Record, overwrite: bool = False) -> tuple[str, ...]:
    """Writes a whole file. Returns the warnings, which tell what its format could not hold."""
    with Writer(path, record.run if isinstance(record, Record) else RunInfo(), overwrite) as writer:
        writer.write(record)
    return writer.warnings
