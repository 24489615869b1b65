"""From keyword arguments to a ktm_settings."""

import ctypes
import enum
import os
import sys
from collections.abc import Iterable, Mapping

from ._library import BadInput, Handle, call, library

Path = str | os.PathLike[str]


class Command(enum.IntEnum):
    RUN = 0
    ME = 1
    XSEC = 2
    RATES = 3
    HADRONIZE = 9


def c_string(text: Path) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise BadInput(f"{text!r} holds a NUL character")
    return encoded


def _texts(key: str, value: object) -> list[str]:
    """The value for each use of the key's flag."""
    if value is None:
        return []
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [str(value)]
    items = [str(item) for item in value]
    return items if key in ("output", "pythia") else [", ".join(items)]


def make_settings(command: Command, card: Path | None, keywords: Mapping[str, object]) -> Handle:
    """Keywords override the card, as flags do. None stands for the default."""
    settings = Handle("ktm_settings_alloc", "ktm_settings_free")
    if card is not None:
        call("ktm_settings_read_card", settings, c_string(card))
    flags = [c_string(f"--{key}={text}") for key in keywords for text in _texts(key, keywords[key])]
    array = (ctypes.c_char_p * len(flags))(*flags)
    call("ktm_settings_read_flags", settings, command.value, len(flags), array, None, None)
    if any(library().ktm_settings_given(settings, key) for key in (b"hadronizer", b"pythia")):
        # The library starts Pythia in another Python, and cannot tell where this one is.
        os.environ.setdefault("KTMERGE_PYTHON", sys.executable)
        os.environ.setdefault("KTMERGE_PYTHONPATH", os.path.dirname(os.path.dirname(__file__)))
    return settings
