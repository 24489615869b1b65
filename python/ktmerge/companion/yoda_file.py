"""The library's reader of YODA files."""

import ctypes
import enum
import itertools
import os
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .._library import Handle, address_from, library

Reals = NDArray[np.float64]


class Column(enum.IntEnum):
    """ktm_yoda_column"""

    VALUE = 0
    ERROR_DOWN = 1
    ERROR_UP = 2
    SUM_W = 3
    SUM_W2 = 4
    SUM_WX = 5
    SUM_WX2 = 6
    ENTRIES = 7


def _text_at(address: int) -> str:
    return ctypes.string_at(address).decode(errors="replace")


class YodaObject:
    """A list of bins, underflows and overflows included: see ktmerge/yoda.h."""

    def __init__(self, file: Handle, address: int) -> None:
        self._file = file  # owns the object
        self._as_parameter_ = ctypes.c_void_p(address)
        self.path = _text_at(address_from("ktm_yoda_path", self))
        self.axis_count = int(library().ktm_yoda_axis_count(self))
        # A size_t comes back as a pointer does.
        self.bin_count = address_from("ktm_yoda_bin_count", self)

    def annotation(self, key: str) -> str:
        address = address_from("ktm_yoda_annotation", self, key.encode())
        return _text_at(address) if address else ""

    def column(self, column: Column) -> Reals:
        values = np.empty(self.bin_count)
        library().ktm_yoda_get_column(self, int(column), ctypes.c_void_p(values.ctypes.data))
        return values

    def axis(self, axis: int) -> Reals:
        """Three rows: the lower edges, x, and the upper edges."""
        rows = np.empty((3, self.bin_count))
        library().ktm_yoda_get_axis(self, axis, *(ctypes.c_void_p(row.ctypes.data) for row in rows))
        return rows

    def labels(self, axis: int) -> list[str]:
        """One for each bin if the axis is discrete; otherwise none."""
        bins = map(ctypes.c_size_t, range(self.bin_count))
        addresses = (address_from("ktm_yoda_label", self, axis, index) for index in bins)
        return [_text_at(address) for address in itertools.takewhile(bool, addresses)]


def read_objects(path: Path) -> list[YodaObject]:
    file = Handle("ktm_yoda_file_read", "ktm_yoda_file_free", os.fsencode(path))
    indices = map(ctypes.c_size_t, itertools.count())
    addresses = (address_from("ktm_yoda_object_at", file, index) for index in indices)
    return [YodaObject(file, address) for address in itertools.takewhile(bool, addresses)]
