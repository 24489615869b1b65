"""The structs of include/ktmerge/. A test compares their layout with the compiler's."""

from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_char,
    c_char_p,
    c_double,
    c_int,
    c_int32,
    c_int64,
    c_size_t,
    c_uint8,
    c_uint64,
    c_void_p,
)
from typing import Any

MAX_PARTONS = 8
MAX_WEIGHTS = 64
MAX_JETS = 64
MAX_CROSS_SECTIONS = 16
NAME_BYTES = 128

Note = CFUNCTYPE(None, c_void_p, c_char_p)
ShouldStop = CFUNCTYPE(c_int, c_void_p)


class Error(Structure):
    _fields_ = (("status", c_int), ("message", c_char * 1024))


class Monitor(Structure):
    _fields_ = (
        ("context", c_void_p),
        ("note", Note),
        ("progress", c_void_p),
        ("should_stop", ShouldStop),
    )


class Momentum(Structure):
    _fields_ = tuple((name, c_double) for name in ("e", "px", "py", "pz"))


class Particle(Structure):
    _fields_ = (
        ("momentum", Momentum),
        ("mass", c_double),
        *((name, c_int32) for name in ("id", "colour", "anticolour")),
    )


class Event(Structure):
    _fields_ = (
        ("number", c_uint64),
        *((name, c_void_p) for name in ("weights", "particles", "hard", "nodes")),
        *((name, c_int32) for name in ("weight_count", "particle_count", "hard_count")),
        ("beam_energy", c_double * 2),
        ("scale", c_double),
        ("alpha_s", c_double),
    )


class ParticleColumns(Structure):
    _fields_ = (
        ("offsets", POINTER(c_int64)),
        *((name, POINTER(c_double)) for name in ("e", "px", "py", "pz", "mass")),
        *((name, POINTER(c_int32)) for name in ("id", "colour", "anticolour")),
    )


class EventTable(Structure):
    _fields_ = (
        ("count", c_size_t),
        ("weight_count", c_size_t),
        ("number", POINTER(c_uint64)),
        ("weights", POINTER(c_double)),
        ("scale", POINTER(c_double)),
        ("particles", ParticleColumns),
        ("hard", ParticleColumns),
    )


class CrossSection(Structure):
    _fields_ = (("pb", c_double), ("error_pb", c_double))


class SampleInfo(Structure):
    _fields_ = (
        *((name, c_char_p) for name in ("version", "card", "backend")),
        ("beam_energy", c_double),
        ("alpha", c_double),
        ("normalisation", CrossSection),
        ("unit_weight", c_double),
        ("weighted", c_int),
        ("weight_count", c_int),
        ("weight_names", c_char_p * MAX_WEIGHTS),
    )


class BeamPair(Structure):
    _fields_ = (("id", c_int32 * 2), ("energy", c_double * 2))


def _columns(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, POINTER(kind)) for name in names.split()]


class RecordColumns(Structure):
    _fields_ = (
        *((name, c_size_t) for name in ("size", "count", "weight_count")),
        *_columns(c_int64, "number"),
        *_columns(c_double, "weights scale alpha_s alpha beam_energy origin"),
        *_columns(c_int32, "hard_count"),
        *_columns(c_int64, "particle_offsets"),
        *_columns(c_int32, "id status"),
        *_columns(c_double, "e px py pz mass"),
        *_columns(c_int32, "colour anticolour"),
        *_columns(c_double, "spin lifetime"),
        *_columns(c_int32, "first_mother last_mother vertex end_vertex"),
        *_columns(c_double, "x y z t"),
        *_columns(c_int64, "vertex_offsets"),
        *_columns(c_int32, "vertex_status"),
        *_columns(c_double, "vertex_x vertex_y vertex_z vertex_t"),
        *_columns(c_int32, "vertex_has_position"),
        *_columns(c_int64, "attribute_offsets"),
        *_columns(c_uint8, "attribute_text"),
        *_columns(c_double, "momentum_unit length_unit"),
        *_columns(c_int64, "unconverted_offsets"),
        *_columns(c_double, "unconverted"),
    )


class RunInfo(Structure):
    _fields_ = (
        ("size", c_size_t),
        ("weight_names", POINTER(c_char_p)),
        ("weight_count", c_size_t),
        ("beams", BeamPair),
        ("cross_section", CrossSection),
        ("pb_per_weight", c_double),
        ("info", POINTER(SampleInfo)),
        ("tools", POINTER(c_char_p)),
        ("tool_count", c_size_t),
        ("attributes", POINTER(c_char_p)),
        ("attribute_count", c_size_t),
        ("hepmc_names", c_char_p),
        ("hepmc_nominal", c_size_t),
        ("hepmc_unweighted", c_int),
    )


class MultiplicitySummary(Structure):
    _fields_ = (
        ("partons", c_int),
        ("cross_section", CrossSection),
        *(
            (name, c_uint64)
            for name in ("candidates", "passed_cut", "amplitude_calls", "accepted", "events")
        ),
        ("overweight_share", c_double),
    )


class WeightSummary(Structure):
    _fields_ = (("cross_section", CrossSection), ("effective_events", c_double))


class Summary(Structure):
    _fields_ = (
        ("events", c_uint64),
        ("cross_section", CrossSection),
        ("overweight_share", c_double),
        ("particles_per_event", c_double),
        ("multiplicity_count", c_int),
        ("weight_count", c_int),
        ("by_partons", MultiplicitySummary * MAX_PARTONS),
        ("by_weight", WeightSummary * MAX_WEIGHTS),
    )


class RatesRow(Structure):
    _fields_ = (("y_cut", c_double), ("fraction", c_double * (MAX_JETS + 1)))


class Rates(Structure):
    _fields_ = (("max_jets", c_int), ("count", c_size_t), ("rows", POINTER(RatesRow)))


class CrossSectionRow(Structure):
    _fields_ = (
        ("partons", c_int),
        ("quark_pairs", c_int),
        ("cross_section", CrossSection),
        ("candidates", c_uint64),
        ("amplitude_calls", c_uint64),
    )


class CrossSections(Structure):
    _fields_ = (
        ("alpha_s", c_double),
        ("backend", c_char_p),
        ("count", c_int),
        ("rows", CrossSectionRow * MAX_CROSS_SECTIONS),
    )


class RunOptions(Structure):
    _fields_ = tuple((name, c_void_p) for name in ("take_events", "context", "ranks"))


class RunResult(Structure):
    _fields_ = (
        ("summary", Summary),
        ("normalisation", CrossSection),
        *((name, c_uint64) for name in ("first_event", "events_wanted", "events_resumed")),
        ("resumable", c_int),
        ("threads", c_int),
        *((f"{name}_seconds", c_double) for name in ("warm_up", "generation", "append")),
        ("backend", c_char * NAME_BYTES),
        ("weight_names", c_char * NAME_BYTES * MAX_WEIGHTS),
    )
