"""Finds libktmerge and calls it. ctypes releases the GIL during every call."""

import ctypes
import ctypes.util
import functools
import importlib.metadata
import os
import shutil
import sysconfig
from pathlib import Path

from . import _structs

_PACKAGE = Path(__file__).resolve().parent
_CHECKOUT_BUILD = _PACKAGE.parents[1] / "build"
_CMAKE_PREFIX = _PACKAGE / "../../../.."  # `cmake --install` puts us in share/ktmerge/python
_BAD_INPUT = 2


class Error(Exception):
    """The library failed. `status` is its ktm_status."""

    def __init__(self, message: str, status: int = 1) -> None:
        super().__init__(message)
        self.status = status


class BadInput(Error, ValueError):
    """A setting, an argument or a file is wrong."""

    def __init__(self, message: str) -> None:
        super().__init__(message, _BAD_INPUT)


def _installed_program() -> Path:
    try:
        files = importlib.metadata.files("ktmerge") or []
    except importlib.metadata.PackageNotFoundError:
        files = []
    found = (Path(file.locate()).resolve() for file in files if file.name == "ktmerge")
    return next(found, Path(sysconfig.get_path("scripts")) / "ktmerge")


def program() -> str:
    """The path of the ktmerge program: $KTMERGE, or the one that came with this package."""
    places = (os.environ.get("KTMERGE"), _CHECKOUT_BUILD / "ktmerge", _installed_program())
    for place in (*places, "ktmerge"):
        if place and (path := shutil.which(place)):
            return path
    raise Error("the ktmerge program was not found: put it on the PATH, or set KTMERGE")


def _library_path() -> str | None:
    if chosen := os.environ.get("KTMERGE_LIBRARY"):
        return chosen
    folders = [_PACKAGE / "lib", _CHECKOUT_BUILD]
    if chosen := os.environ.get("KTMERGE"):
        folders.insert(1, Path(chosen).parent)
    for pattern in ("lib", "lib64", "lib/*-linux-*"):
        folders += _CMAKE_PREFIX.glob(pattern)
    for folder in folders:
        if (path := folder / "libktmerge.so").exists():
            return str(path)
    return ctypes.util.find_library("ktmerge")


@functools.cache
def library() -> ctypes.CDLL:
    """The C library, loaded at its first use."""
    path = _library_path()
    if path is None:
        raise Error("libktmerge was not found: install with pip, or set KTMERGE_LIBRARY")
    try:
        return ctypes.CDLL(path)
    except OSError as error:
        raise Error(f"cannot load libktmerge: {error}") from error


def call(name: str, *arguments: object) -> None:
    """Calls a function whose last argument is a ktm_error, and raises what it reports.

    A Python int passes as a C int: wrap sizes, doubles and addresses in their ctypes types.
    """
    error = _structs.Error()
    status = library()[name](*arguments, ctypes.byref(error))
    if status:
        message = error.message.decode(errors="replace")
        raise BadInput(message) if status == _BAD_INPUT else Error(message, status)


def address_from(name: str, *arguments: object) -> int:
    """Calls a function that returns a pointer."""
    function = library()[name]
    function.restype = ctypes.c_void_p
    return int(function(*arguments) or 0)


def version() -> str:
    """The release of the library."""
    return ctypes.string_at(address_from("ktm_version")).decode()


class Handle:
    """Owns an object of the library. It passes to calls as a pointer."""

    def __init__(self, make: str, free: str, *arguments: object) -> None:
        """Calls `make(*arguments, &object, error)`; `free` runs when the handle goes."""
        self._as_parameter_ = ctypes.c_void_p()
        self._free = library()[free]
        call(make, *arguments, ctypes.byref(self._as_parameter_))

    @property
    def is_open(self) -> bool:
        return bool(self._as_parameter_)

    @property
    def address(self) -> int:
        if not self._as_parameter_.value:
            raise Error("this object has been closed")
        return self._as_parameter_.value

    def close(self) -> None:
        pointer, self._as_parameter_ = self._as_parameter_, ctypes.c_void_p()
        if pointer:
            self._free(pointer)

    __del__ = close
