"""The input of hadronize: events that strings can be drawn in, with weights in pb."""

import dataclasses
import pickle
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .._library import BadInput, version
from . import console
from .events import Chunk, Reader, card_value
from .pipeline import chunks_of

# Among this many showered events, some have more partons than a matrix element gives.
_TELLING_EVENTS = 50
_MOST_HARD_PARTONS = 8
_LARGEST_ELEMENTARY_CODE = 100


def _is_parton(chunk: Chunk) -> NDArray[np.bool_]:
    code = np.abs(chunk.particles["id"])
    return np.asarray((code == 21) | ((code >= 1) & (code <= 6)))


def _event_of_each_particle(chunk: Chunk) -> NDArray[np.intp]:
    return np.repeat(np.arange(len(chunk.events)), chunk.events["particle_count"])


def _spooled(chunks: Iterator[Chunk]) -> Iterator[Chunk]:
    """Takes all the chunks now, and keeps them in a file that has no name."""
    spool = tempfile.TemporaryFile()  # noqa: SIM115
    count = 0
    for chunk in chunks:
        pickle.dump(chunk, spool)
        count += 1
    spool.seek(0)
    return (pickle.load(spool) for _ in range(count))


class Partons:
    """Our files state their cross section first and have weights in pb. For another program's
    file both are known only at its end, so it is read twice."""

    def __init__(self, path: str, needs_count: bool) -> None:
        self._name = "stdin" if path == "-" else path
        self.reader = Reader(path)
        self._is_foreign = not self.reader.info.version
        self._chunks = chunks_of(self.reader)
        is_file = path != "-" and Path(path).is_file()
        self.count = 0  # if it is not known
        if is_file and (self._is_foreign or needs_count):
            self.reader.skip_rest()
            self._chunks = chunks_of(Reader(path))
            self.count = self.reader.summary().events
        elif self._is_foreign:
            self._chunks = _spooled(self._chunks)
            self.count = self.reader.summary().events
        self._pb_per_weight = self.reader.pb_per_weight()
        if self._is_foreign:
            self._complete_header()

    def _complete_header(self) -> None:
        info = self.reader.info
        info.version = version().encode()
        info.normalisation = self.reader.summary().cross_section
        if not info.normalisation.pb:
            console.warn(f"{self._name} gives no cross section, so the hadrons' files state 0 pb")
        if any(abs(code) > _LARGEST_ELEMENTARY_CODE for code in self.reader.beams.id):
            console.warn(
                f"{self._name} has a beam of hadrons, and no beam remnants are added: the events "
                "are right only if they hold them already"
            )

    def _check_colours(self, chunk: Chunk, events_before: int) -> None:
        tagged = (chunk.particles["colour"] != 0) | (chunk.particles["anticolour"] != 0)
        if (untagged := np.flatnonzero(_is_parton(chunk) & ~tagged)).size:
            event = events_before + _event_of_each_particle(chunk)[untagged[0]] + 1
            raise BadInput(
                f"{self._name}: event {event} has partons with no colour tags, which strings need; "
                "have the generator write the colour flow"
            )
        if not events_before and not np.any(tagged):
            raise BadInput(f"{self._name} holds no coloured partons: is it hadronized already?")

    def _check_showered(self, first: Chunk) -> None:
        if card_value(self.reader.info, "no-shower") == "true":
            console.warn("these events were not showered; their jets will be too narrow")
        elif self._is_foreign and len(first.events) >= _TELLING_EVENTS:
            most = np.bincount(_event_of_each_particle(first), _is_parton(first)).max()
            if most <= _MOST_HARD_PARTONS:
                console.warn(
                    f"{self._name} has at most {most:.0f} partons in its first events; unless they "
                    "were showered, their jets will be too narrow"
                )

    def __iter__(self) -> Iterator[Chunk]:
        events = 0
        for chunk in self._chunks:
            self._check_colours(chunk, events)
            if not events:
                self._check_showered(chunk)
            events += len(chunk.events)
            yield dataclasses.replace(chunk, weights=chunk.weights * self._pb_per_weight)
