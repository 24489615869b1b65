"""What an open ktm_event_reader tells beyond its info."""

import ctypes

from ._library import Handle, address_from, library
from ._structs import BeamPair


def weight_names(reader: Handle) -> list[bytes]:
    count = ctypes.c_size_t()
    address = address_from("ktm_event_reader_weight_names", reader, ctypes.byref(count))
    return list((ctypes.c_char_p * count.value).from_address(address))


def beams(reader: Handle) -> BeamPair:
    stated = BeamPair.from_address(address_from("ktm_event_reader_beams", reader))
    return BeamPair.from_buffer_copy(stated)


def pb_per_weight(reader: Handle) -> float:
    function = library()["ktm_event_reader_pb_per_weight"]
    function.restype = ctypes.c_double
    return float(function(reader))
