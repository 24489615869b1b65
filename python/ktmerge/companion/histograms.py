"""The library's histograms."""

import ctypes
import os
from dataclasses import dataclass

import numpy as np

from .. import _structs
from .._library import Handle, address_from, call
from .events import Chunk, Reals, c_strings


@dataclass(frozen=True)
class Booking:
    path: str
    observable: str
    x: tuple[float, ...]  # the edges; for a jet rate, the values of y_cut
    charged: bool


class BookingStruct(ctypes.Structure):
    _fields_ = (
        ("path", ctypes.c_char_p),
        ("observable", ctypes.c_char_p),
        ("x", ctypes.POINTER(ctypes.c_double)),
        ("x_count", ctypes.c_int),
        ("charged", ctypes.c_int),
    )


# An empty one stands for the standard set.
Bookings = tuple[Booking, ...]


class Histograms:
    """With `weight_names`, which may be any number, those of the info are not read."""

    def __init__(
        self, info: _structs.SampleInfo, bookings: Bookings, weight_names: list[bytes] | None = None
    ) -> None:
        array = (BookingStruct * len(bookings))()
        for index, booking in enumerate(bookings):
            x = (ctypes.c_double * len(booking.x))(*booking.x)
            names = booking.path.encode(), booking.observable.encode()
            array[index] = BookingStruct(*names, x, len(x), booking.charged)
        booked = array if bookings else None, ctypes.c_size_t(len(array))
        make = "ktm_histograms_alloc_named" if weight_names else "ktm_histograms_alloc"
        named = (
            (c_strings(weight_names), ctypes.c_size_t(len(weight_names))) if weight_names else ()
        )
        self._handle = Handle(make, "ktm_histograms_free", ctypes.byref(info), *named, *booked)
        size = ctypes.c_size_t()
        address = address_from("ktm_histograms_sums", self._handle, ctypes.byref(size))
        self._sums = np.ctypeslib.as_array((ctypes.c_double * size.value).from_address(address))

    def fill(self, chunk: Chunk) -> None:
        chunk.call("ktm_histograms_fill", self._handle)

    def add(self, sums: Reals) -> None:
        self._sums += sums

    def write(self, path: str, summary: _structs.Summary | None, overwrite: bool) -> None:
        stated = ctypes.byref(summary) if summary else None
        call("ktm_histograms_write", self._handle, os.fsencode(path), stated, overwrite)

    @staticmethod
    def sums_of(chunk: Chunk, weight_count: int, bookings: Bookings) -> Reals:
        """What the events add to histograms with these bookings."""
        own = Histograms(_structs.SampleInfo(weight_count=weight_count), bookings)
        own.fill(chunk)
        return np.array(own._sums)
