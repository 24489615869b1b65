"""Turns showered events into hadrons with Pythia's string model and decays."""

import argparse
import contextlib
import itertools
import json
import os
import time
from pathlib import Path

from .. import _structs
from .._library import BadInput, Error, call
from . import console, pythia
from .events import Reader, Writer, card_value
from .histograms import Histograms
from .partons import Partons
from .pipeline import Job, Result, Workers
from .string_tunes import STRING_TUNES

_SECONDS_BETWEEN_NOTES = 30


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = console.parser_of("hadronize", __doc__)
    add = parser.add_argument
    add("file", metavar="FILE", help="showered events, as Les Houches, HepMC or HDF5; - is stdin")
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


def _job(options: argparse.Namespace, reader: Reader) -> Job:
    info = reader.info
    tune = options.tune or card_value(info, "tune") or "none"
    stated_seed = card_value(info, "seed") or ""
    seed = int(stated_seed) if stated_seed.isdecimal() else 1
    # The sums of many weights are far larger than a chunk's events, so those are sent instead.
    workers_fill = options.histograms and len(reader.weight_names) <= _structs.MAX_WEIGHTS
    return Job(
        settings=(
            pythia.decays_up_to(options.max_ctau),
            *STRING_TUNES.get(tune, ()),
            *options.pythia,
        ),
        seed=seed if options.seed is None else options.seed,
        bookings=() if workers_fill else None,
        weight_count=len(reader.weight_names),
        keep_events=bool(options.output or (options.histograms and not workers_fill)),
    )


class _Outputs(contextlib.ExitStack):
    """Event files and histograms. Unless they are finished they leave nothing behind."""

    def __init__(self, options: argparse.Namespace, source: Partons) -> None:
        super().__init__()
        reader = source.reader
        self._options = options
        self._histograms = (
            Histograms(reader.info, (), reader.weight_names) if options.histograms else None
        )
        self._writers = [
            self.enter_context(
                contextlib.closing(Writer(path, reader, source.count, options.force))
            )
            for path in options.output
        ]
        self.tried = self.events = 0

    def add(self, result: Result) -> None:
        self.tried += result.tried
        self.events += result.succeeded
        if self._histograms and result.sums is not None:
            self._histograms.add(result.sums)
        elif self._histograms and result.events is not None:
            self._histograms.fill(result.events)
        if result.events is not None:
            for writer in self._writers:
                writer.write(result.events)

    def finish(self, summary: _structs.Summary) -> None:
        if self.tried and not self.events:
            raise Error(f"Pythia failed on all {self.tried} events: do their colour lines close?")
        summary.events = self.events
        for writer in self._writers:
            writer.finish(summary)
        if self._histograms:
            self._histograms.write(self._options.histograms, summary, self._options.force)


def _hadronize(options: argparse.Namespace, stop: console.StopRequest) -> dict[str, object]:
    # A stream's header cannot be corrected afterwards.
    streams = any(p == "-" or (Path(p).exists() and not Path(p).is_file()) for p in options.output)
    partons = Partons(options.file, needs_count=streams)
    reader, info = partons.reader, partons.reader.info
    job = _job(options, reader)
    notes = (f"Pythia {pythia.version(job.settings)}, seed {job.seed}", *job.settings)
    info.card += "".join(f"# hadronized: {' '.join(note.split())}\n" for note in notes).encode()
    wanted = itertools.takewhile(lambda _: options.read_to_end or not stop.signal, partons)
    noted = time.monotonic()
    with (
        _Outputs(options, partons) as outputs,
        contextlib.closing(Workers(options.processes)) as pool,
    ):
        for result in pool.map(job.hadronize, wanted):
            outputs.add(result)
            if time.monotonic() > noted + _SECONDS_BETWEEN_NOTES and not options.quiet:
                console.say(f"{outputs.events} events hadronized")
                noted = time.monotonic()
        summary = reader.summary()
        outputs.finish(summary)
    if failed := outputs.tried - outputs.events:
        console.warn(
            f"{failed} of {outputs.tried} events failed in Pythia and are left out, which may bias "
            "the rest; the cross section is still that of all"
        )
    return {
        "events": outputs.events,
        "failed": failed,
        "cross_section_pb": summary.cross_section.pb,
        "error_pb": summary.cross_section.error_pb,
        "warnings": console.warnings(),
    }


def main(arguments: list[str]) -> None:
    options = _parse(arguments)
    _check_outputs(options)
    if options.check_only:
        return
    stop = console.StopRequest()
    result = _hadronize(options, stop)
    if not options.quiet:
        console.say(f"hadronized {result['events']} events; {result['failed']} failed in Pythia")
    if options.json:
        print(json.dumps(result))
    stop.check()
