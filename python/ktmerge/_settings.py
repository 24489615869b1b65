"""From keyword arguments to a ktm_settings."""

import ctypes
import enum
import os
from collections.abc import Iterable, Mapping

from ._library import BadInput, Handle, call

Path = str | os.PathLike[str]


class Command(enum.IntEnum):
    RUN = 0
    ME = 1
    XSEC = 2
    RATES = 3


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
    return items if key == "output" else [", ".join(items)]


def make_settings(command: Command, card: Path | None, keywords: Mapping[str, object]) -> Handle:
    """Keywords override the card, as flags do. None stands for the default."""
    settings = Handle("ktm_settings_alloc", "ktm_settings_free")
    if card is not None:
        call("ktm_settings_read_card", settings, c_string(card))
    flags = [c_string(f"--{key}={text}") for key in keywords for text in _texts(key, keywords[key])]
    array = (ctypes.c_char_p * len(flags))(*flags)
    call("ktm_settings_read_flags", settings, command.value, len(flags), array, None, None)
    return settings
