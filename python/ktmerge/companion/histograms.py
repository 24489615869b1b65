"""The library's histograms."""

import ctypes
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .. import _structs
from .._library import Handle, address_from, call
from .._record import Record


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
    """For one weight. The `sums` of equally booked ones add."""

    def __init__(self, bookings: Bookings, energy: float, card: str = "") -> None:
        array = (BookingStruct * len(bookings))()
        for index, booking in enumerate(bookings):
            x = (ctypes.c_double * len(booking.x))(*booking.x)
            names = booking.path.encode(), booking.observable.encode()
            array[index] = BookingStruct(*names, x, len(x), booking.charged)
        info = _structs.SampleInfo(card=card.encode(), beam_energy=energy / 2, weight_count=1)
        booked = array if bookings else None, ctypes.c_size_t(len(array))
        self._handle = Handle(
            "ktm_histograms_alloc", "ktm_histograms_free", ctypes.byref(info), *booked
        )
        size = ctypes.c_size_t()
        address = address_from("ktm_histograms_sums", self._handle, ctypes.byref(size))
        self.sums = np.ctypeslib.as_array((ctypes.c_double * size.value).from_address(address))

    def fill(self, record: Record) -> None:
        call("ktm_histograms_fill_record", self._handle, record._handle)

    def write(self, path: Path) -> None:
        call("ktm_histograms_write", self._handle, os.fsencode(path), None, True)
