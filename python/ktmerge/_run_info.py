"""What a file holds besides its events."""

import ctypes
from collections.abc import Iterable, Mapping
from dataclasses import astuple, dataclass, field, replace
from typing import Any

from . import _structs
from ._events import Beam
from ._library import BadInput, Handle, call


def encoded(text: str) -> bytes:
    """With `decoded`, it keeps bytes that are not UTF-8."""
    if "\0" in text:
        raise BadInput(f"{text!r} holds a NUL character")
    return text.encode(errors="surrogateescape")


def decoded(text: bytes) -> str:
    return text.decode(errors="surrogateescape")


@dataclass(frozen=True)
class Tool:
    name: str
    version: str = ""
    description: str = ""


@dataclass(frozen=True)
class _Source:
    """What only a copy needs. It holds for as long as the run's `facts` are these."""

    facts: tuple[object, ...]
    info: _structs.SampleInfo | None
    hepmc: tuple[bytes | None, int, int]
    summary: _structs.Summary  # the source keeps it up to date


@dataclass(frozen=True)
class RunInfo:
    """What a file holds besides its events. `dataclasses.replace` gives a changed one."""

    weight_names: tuple[str, ...] = ("Default",)  # the nominal one first
    beams: tuple[Beam, ...] = ()  # along +z, then along -z; Les Houches and HDF5 need them
    cross_section_pb: float = 0.0
    error_pb: float = 0.0
    pb_per_weight: float = 1.0  # Les Houches and HDF5 files get the weights times this
    tools: tuple[Tool, ...] = ()
    attributes: Mapping[str, str] = field(default_factory=dict)
    _source: _Source | None = field(default=None, repr=False, compare=False)

    def _valid_source(self) -> _Source | None:
        facts = (tuple(self.weight_names), self.cross_section_pb, self.error_pb)
        return self._source if self._source and self._source.facts == facts else None


def _own_copy(borrowed: _structs.SampleInfo) -> _structs.SampleInfo:
    info = _structs.SampleInfo.from_buffer_copy(borrowed)
    info.version, info.card, info.backend = borrowed.version, borrowed.card, borrowed.backend
    info.weight_names[:] = borrowed.weight_names[:]
    return info


def run_info_of(prefix: str, handle: Handle, summary: _structs.Summary) -> RunInfo:
    raw = _structs.RunInfo(size=ctypes.sizeof(_structs.RunInfo))
    call(f"{prefix}_run_info", handle, ctypes.byref(raw))
    names = tuple(map(decoded, raw.weight_names[: raw.weight_count]))
    tools = list(map(decoded, raw.tools[: 3 * raw.tool_count]))
    attributes = list(map(decoded, raw.attributes[: 2 * raw.attribute_count]))
    stated = raw.cross_section
    return RunInfo(
        names,
        tuple(map(Beam, raw.beams.id, raw.beams.energy)),
        stated.pb,
        stated.error_pb,
        raw.pb_per_weight,
        tuple(map(Tool, tools[::3], tools[1::3], tools[2::3])),
        dict(zip(attributes[::2], attributes[1::2], strict=True)),
        _Source(
            (names, stated.pb, stated.error_pb),
            _own_copy(raw.info.contents) if raw.info else None,
            (raw.hepmc_names, raw.hepmc_nominal, raw.hepmc_unweighted),
            summary,
        ),
    )


def with_card_lines(run: RunInfo, lines: bytes) -> RunInfo:
    """Another program's run has no card, and stays as it is."""
    if not (run._source and run._source.info):
        return run
    info = _own_copy(run._source.info)
    info.card += lines
    return replace(run, _source=replace(run._source, info=info))


def _c_strings(texts: Iterable[str]) -> Any:
    items = list(map(encoded, texts))
    return (ctypes.c_char_p * len(items))(*items)


def raw_run_info(run: RunInfo) -> _structs.RunInfo:
    if isinstance(run.weight_names, str):
        raise BadInput("weight_names is a sequence of names")
    if len(run.beams) not in (0, 2):
        raise BadInput(f"a run has two beams or none, not {len(run.beams)}")
    raw = _structs.RunInfo(
        size=ctypes.sizeof(_structs.RunInfo),
        weight_names=_c_strings(run.weight_names),
        weight_count=len(run.weight_names),
        cross_section=_structs.CrossSection(run.cross_section_pb, run.error_pb),
        pb_per_weight=run.pb_per_weight,
        tools=_c_strings(text for tool in run.tools for text in astuple(tool)),
        tool_count=len(run.tools),
        attributes=_c_strings(str(text) for pair in run.attributes.items() for text in pair),
        attribute_count=len(run.attributes),
    )
    for i, beam in enumerate(run.beams):
        raw.beams.id[i], raw.beams.energy[i] = beam.id, beam.energy
    if source := run._valid_source():
        raw.info = ctypes.pointer(source.info) if source.info else None
        raw.hepmc_names, raw.hepmc_nominal, raw.hepmc_unweighted = source.hepmc
    return raw


def final_summary(run: RunInfo) -> _structs.Summary | None:
    """That of the run's source, as it is now."""
    source = run._valid_source()
    return source.summary if source and source.summary.events else None
