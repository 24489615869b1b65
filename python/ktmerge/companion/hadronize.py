"""Turns showered events into hadrons with Pythia's string model and decays."""

import argparse
import contextlib
import itertools
import json
import os
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from .. import _structs
from .._library import BadInput, Error, call
from . import console, pythia
from .events import Chunk, Reader, Writer, card_value
from .histograms import Histograms
from .pipeline import Job, Result, Workers, chunks_of
from .string_tunes import STRING_TUNES

_SECONDS_BETWEEN_NOTES = 30


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = console.parser_of("hadronize", __doc__)
    add = parser.add_argument
    add("file", metavar="FILE", help="showered events, in any of our formats; - is stdin")
    add(
        "-o",
        "--output",
        action="append",
        metavar="FILE",
        help="event file, or 'none'; may be repeated (default: hadrons.hepmc.gz)",
    )
    add("--histograms", metavar="FILE", help="YODA file of histograms, for every weight")
    add("--seed", type=int, metavar="N", help="of Pythia (default: the sample's)")
    add("--tune", choices=STRING_TUNES, help="of the string model (default: the sample's)")
    add(
        "--pythia",
        action="append",
        default=[],
        metavar="LINE",
        help="a setting such as 'StringPT:sigma = 0.3'; may be repeated",
    )
    console.add_event_flags(parser)
    # For `run --hadronize`, which checks before its warm-up, and ends the stream on a signal.
    add("--check-only", action="store_true", help=argparse.SUPPRESS)
    add("--read-to-end", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args(arguments)
    options.output = [path for path in options.output or ["hadrons.hepmc.gz"] if path != "none"]
    return options


def _check_outputs(options: argparse.Namespace) -> None:
    if options.json and "-" in options.output:
        raise BadInput("--json and -o - cannot share stdout")
    taken = {Path(options.file).resolve()} if options.file != "-" else set()
    for path in options.output:
        if Path(path).resolve() in taken:
            raise BadInput(f"{path} is named twice, as input or output")
        taken.add(Path(path).resolve())
        call("ktm_event_writer_check", os.fsencode(path), options.force)
    if options.histograms:
        call("ktm_histograms_check", os.fsencode(options.histograms), options.force)


def _job(options: argparse.Namespace, info: _structs.SampleInfo) -> Job:
    tune = options.tune or card_value(info, "tune") or "none"
    stated_seed = card_value(info, "seed") or ""
    seed = int(stated_seed) if stated_seed.isdecimal() else 1
    return Job(
        settings=(
            pythia.decays_up_to(options.max_ctau),
            *STRING_TUNES.get(tune, ()),
            *options.pythia,
        ),
        seed=seed if options.seed is None else options.seed,
        bookings=() if options.histograms else None,
        weight_count=info.weight_count,
        keep_events=bool(options.output),
    )


def _partons(reader: Reader, path: str) -> Iterator[Chunk]:
    for chunk in chunks_of(reader):
        if not np.any(chunk.particles["colour"]):
            raise BadInput(f"{path} holds no coloured partons: is it hadronized already?")
        yield chunk


class _Outputs(contextlib.ExitStack):
    """Event files and histograms. Unless they are finished they leave nothing behind."""

    def __init__(self, options: argparse.Namespace, info: _structs.SampleInfo) -> None:
        super().__init__()
        self._options = options
        self._histograms = Histograms(info, ())
        self._writers = [
            self.enter_context(contextlib.closing(Writer(path, info, options.force)))
            for path in options.output
        ]
        self.tried = self.events = 0

    def add(self, result: Result) -> None:
        self.tried += result.tried
        self.events += result.succeeded
        if result.sums is not None:
            self._histograms.add(result.sums)
        if result.events is not None:
            for writer in self._writers:
                writer.write(result.events)

    def finish(self, summary: _structs.Summary) -> None:
        if self.tried and not self.events:
            raise Error(f"Pythia failed on all {self.tried} events: do their colour lines close?")
        summary.events = self.events
        for writer in self._writers:
            writer.finish(summary)
        if self._options.histograms:
            self._histograms.write(self._options.histograms, summary, self._options.force)


def _hadronize(options: argparse.Namespace, stop: console.StopRequest) -> dict[str, float]:
    reader = Reader(options.file)
    job, info = _job(options, reader.info), reader.info
    if card_value(info, "no-shower") == "true" and not options.quiet:
        console.warn("these events were not showered; their jets will be too narrow")
    notes = (f"Pythia {pythia.version(job.settings)}, seed {job.seed}", *job.settings)
    info.card += "".join(f"# hadronized: {' '.join(note.split())}\n" for note in notes).encode()
    partons = _partons(reader, options.file)
    wanted = itertools.takewhile(lambda _: options.read_to_end or not stop.signal, partons)
    noted = time.monotonic()
    with _Outputs(options, info) as outputs, contextlib.closing(Workers(options.processes)) as pool:
        for result in pool.map(job.hadronize, wanted):
            outputs.add(result)
            if time.monotonic() > noted + _SECONDS_BETWEEN_NOTES and not options.quiet:
                console.say(f"{outputs.events} events hadronized")
                noted = time.monotonic()
        summary = reader.summary()
        outputs.finish(summary)
    return {
        "events": outputs.events,
        "failed": outputs.tried - outputs.events,
        "cross_section_pb": summary.cross_section.pb,
        "error_pb": summary.cross_section.error_pb,
    }


def main(arguments: list[str]) -> None:
    options = _parse(arguments)
    _check_outputs(options)
    if options.check_only:
        return
    stop = console.StopRequest()
    result = _hadronize(options, stop)
    if result["failed"] or not options.quiet:
        console.say(f"hadronized {result['events']} events; {result['failed']} failed in Pythia")
    if options.json:
        print(json.dumps(result))
    stop.check()
