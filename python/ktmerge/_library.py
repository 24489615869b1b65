"""Finds libktmerge and calls it. ctypes releases the GIL during every call."""

import ctypes
import ctypes.util
import functools
import importlib.metadata
import os
import re
import shutil
import sysconfig
from pathlib import Path
from typing import Any

from . import _structs

# That of include/ktmerge/version.h, which an installed package cannot rely on finding.
PACKAGE_VERSION = "0.4.0"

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


def _numbers(version: str) -> tuple[int, ...]:
    found = re.match(r"(\d+)\.(\d+)\.(\d+)", version)
    return tuple(map(int, found.groups())) if found else ()


def _file_holding(function: Any) -> str:
    """The file that the loader chose, which a bare name does not tell."""
    info = (ctypes.c_char_p * 4)()  # a Dl_info: it starts with the file's name
    ctypes.CDLL(None).dladdr(function, info)
    return os.path.abspath(os.fsdecode(info[0] or b""))


class _Library(ctypes.CDLL):
    """A libktmerge of this package's version, or a later one with the same major number.

    Later ones keep every function and struct. An earlier one lacks some that we use.
    """

    def __init__(self, path: str) -> None:
        super().__init__(path)
        try:
            version_of = super().__getitem__("ktm_version")
        except AttributeError:
            raise Error(f"{path} is not libktmerge: set KTMERGE_LIBRARY to that") from None
        version_of.restype = ctypes.c_char_p
        self.version: str = (version_of() or b"unknown").decode(errors="replace")
        self._file = _file_holding(version_of)
        ours, theirs = _numbers(PACKAGE_VERSION), _numbers(self.version)
        if theirs < ours or theirs[0] != ours[0]:
            raise self._mismatch(f"it needs {PACKAGE_VERSION} or a later {ours[0]}.x")

    def __getitem__(self, name: str) -> Any:
        try:
            return super().__getitem__(name)
        except AttributeError:
            if not name.startswith("ktm_"):
                raise
            # Between releases, builds of one version differ.
            raise self._mismatch(f"that build lacks {name}") from None

    def _mismatch(self, reason: str) -> Error:
        return Error(
            f"the Python package ktmerge {PACKAGE_VERSION} in {_PACKAGE} cannot use libktmerge "
            f"{self.version} in {self._file}: {reason}. Install both from one source, with "
            "'pip install .' (in a checkout, run './dev build'), or set KTMERGE_LIBRARY to a "
            "library that matches"
        )


@functools.cache
def library() -> _Library:
    """The C library, loaded and checked at its first use."""
    path = _library_path()
    if path is None:
        raise Error("libktmerge was not found: install with pip, or set KTMERGE_LIBRARY")
    try:
        return _Library(path)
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
    return library().version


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
