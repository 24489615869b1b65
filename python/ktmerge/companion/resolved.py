"""The value that a setting takes in a run."""

import ctypes

from .._library import Handle, library
from .._settings import Command, make_settings


def resolved_number(key: str, **settings: object) -> float:
    given = make_settings(Command.RUN, None, settings)
    resolved = Handle("ktm_settings_resolve", "ktm_settings_free", given, Command.RUN.value)
    number = library()["ktm_settings_number"]
    number.restype = ctypes.c_double
    return float(number(resolved, key.encode()))
