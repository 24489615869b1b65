"""How many processes to start, unless the user says."""

import ctypes

from .._library import Handle, library
from .._settings import Command, make_settings


def usable_cores() -> int:
    """The library's default for `threads`, which heeds a batch job's CPU quota."""
    defaults = make_settings(Command.RUN, None, {})
    resolved = Handle("ktm_settings_resolve", "ktm_settings_free", defaults, Command.RUN.value)
    number = library()["ktm_settings_number"]
    number.restype = ctypes.c_double
    return int(number(resolved, b"threads"))
