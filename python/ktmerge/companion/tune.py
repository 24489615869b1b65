"""Fits the tune `lep` to Z-pole data: DELPHI's event shapes, identified particles and b hadrons.

Samples are made at points that fill a box of parameters. Each bin becomes a quadratic in the
parameters, and the chi-square of those is minimised, as in Professor (arXiv:0907.2973).
"""

import argparse
import itertools
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import optimize, stats

from .._library import BadInput
from . import console, identified, measurements
from .measurements import DELPHI, MULTIPLICITY, PAPER_GROUP, Z_POLE, Measurement
from .samples import Job, Sample, histograms_of
from .tune_parameters import OF_FLAVOUR, OF_MOMENTA, OF_SHOWER, PYTHIA_NAMES, Ranges
from .yoda import Histogram
from .yoda_file import Reals

# The multiplicity is one bin among hundreds. It is held to its own error, and counts as this many.
_MULTIPLICITY_WEIGHT = 30
# DELPHI's event shapes count most. A yield stands for a whole spectrum, and the few bins of the b
# hadrons have to fix a parameter by themselves.
_SHAPE_WEIGHT = 4
_WEIGHTS = {identified.SPECTRUM_GROUP: 1, identified.YIELD_GROUP: 8, identified.B_GROUP: 8}
_RESAMPLES = 30


def _side(text: str) -> tuple[str, tuple[float, float]]:
    name, _, limits = text.partition("=")
    low, high = map(float, limits.split(","))
    if not -np.inf < low <= high < np.inf:
        raise ValueError(text)
    return PYTHIA_NAMES.get(name, name), (low, high)


def _held(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    return PYTHIA_NAMES.get(name, name), float(value)


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = console.parser_of("tune", __doc__)
    parser.prog = "python -m ktmerge.companion tune"
    parser.epilog = "Flags after -- go to `ktmerge run`."
    add, count = parser.add_argument, console.count
    add("--data", type=Path, required=True, metavar="DIR", help="a folder with the YODA data")
    add("-o", "--output", type=Path, default="tune", metavar="DIR", help="(default: tune)")
    add("--points", type=count, default=120, metavar="N", help="in the box (default: 120)")
    add("-n", "--events", type=count, default="150k", metavar="N", help="a point (default: 150k)")
    add(
        "--range",
        type=_side,
        action="append",
        default=[],
        metavar="NAME=LOW,HIGH",
        help="changes or adds a side of the box; equal limits fix the parameter. A name with a "
        "colon is a setting of Pythia, which then hadronizes",
    )
    add(
        "--hold",
        type=_held,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="fits the others at this value of a side; with --resume it needs no new samples",
    )
    add("--resume", action="store_true", help="keep the samples that the folder already holds")
    console.add_event_flags(parser)
    return console.parse_with_run_flags(parser, arguments)


def monomials(points: Reals, separate: int = 0) -> Reals:
    """Those of degree 0 to 2, along the last axis. The last coordinates, `separate` of them, act
    each on its own, and so have no mixed terms."""
    coordinates = list(np.moveaxis(points, -1, 0))
    factors = [np.ones(points.shape[:-1]), *coordinates[: len(coordinates) - separate]]
    mixed = [a * b for a, b in itertools.combinations_with_replacement(factors, 2)]
    own = [x**power for x in coordinates[len(coordinates) - separate :] for power in (1, 2)]
    return np.stack([*mixed, *own], -1)


@dataclass(frozen=True)
class Surface:
    """The pull of every bin, as a function of the place in the unit box."""

    coefficients: Reals
    separate: int

    @staticmethod
    def through(points: Reals, pulls: Reals, separate: int = 0) -> "Surface":
        terms = monomials(points, separate)
        return Surface(np.linalg.lstsq(terms, pulls, rcond=None)[0].astype(float), separate)

    def pulls(self, point: Reals) -> Reals:
        return monomials(point, self.separate) @ self.coefficients

    def minimum(self, starts: Reals, held: dict[int, float] | None = None) -> Reals:
        """`held` gives some of its coordinates."""
        held = held or {}
        free = [axis for axis in range(starts.shape[1]) if axis not in held]

        def completed(others: Reals) -> Reals:
            place = held | dict(zip(free, others, strict=True))
            return np.array([place[axis] for axis in sorted(place)])

        fits = [
            optimize.least_squares(lambda x: self.pulls(completed(x)), start, bounds=(0, 1))
            for start in starts[:, free]
        ]
        return completed(min(fits, key=lambda fit: float(fit.cost)).x)


class _Box:
    def __init__(self, sides: Ranges, held: dict[str, float]) -> None:
        self._sides = sides
        free = [name for name, (low, high) in sides.items() if low < high]
        self.free = sorted(free, key=OF_FLAVOUR.__contains__)
        self.separate = sum(name in OF_FLAVOUR for name in free)
        self.held: dict[int, float] = {}
        for name, value in held.items():
            if name not in free or not sides[name][0] <= value <= sides[name][1]:
                raise BadInput(f"--hold: the box has no side {name} that reaches {value}")
            low, high = sides[name]
            self.held[self.free.index(name)] = (value - low) / (high - low)

    def values(self, point: Reals) -> dict[str, float]:
        place = dict(zip(self.free, point.tolist(), strict=True))
        return {
            name: float(f"{low + (high - low) * place.get(name, 0):.4g}")
            for name, (low, high) in self._sides.items()
        }


def _flag(name: str, value: float) -> str:
    return f"--pythia={name} = {value}" if ":" in name else f"--{name}={value}"


def _pulls(measurement: Measurement, histogram: Histogram) -> Reals:
    if measurement.table.observable == MULTIPLICITY:
        return measurement.pulls(histogram, floor=0)
    return measurement.pulls(histogram)


def _weight(measurement: Measurement) -> float:
    if measurement.table.observable == MULTIPLICITY:
        return _MULTIPLICITY_WEIGHT
    return _WEIGHTS.get(measurement.table.group, _SHAPE_WEIGHT)


def _pulls_at(
    options: argparse.Namespace, data: list[Measurement], values: list[dict[str, float]]
) -> Reals:
    jobs, rows = [], []
    for index, point in enumerate(values):
        flags = ("--tune=none", *options.run_flags, *itertools.starmap(_flag, point.items()))
        # The seeds differ from each other, and from the one that `lep` then checks with.
        sample = Sample(flags, options.max_ctau, Z_POLE, options.events, 1000 + index)
        jobs.append(Job.of(sample, data, options.output / f"point-{index}.yoda"))
    results = histograms_of(jobs, options.processes, options.resume)
    for job, point, found in zip(jobs, values, results, strict=True):
        rows.append(np.concatenate([_pulls(m, found[m.table.path]) for m in data]))
        if not options.quiet:
            console.say(f"{job.path}: {point}: mean squared pull {np.mean(rows[-1] ** 2):.2f}")
    return np.array(rows)


def _with_pythia_names(values: dict[str, float]) -> dict[str, float]:
    return values | {name: values[key] for name, key in PYTHIA_NAMES.items() if key in values}


def _fit(box: _Box, points: Reals, pulls: Reals, data: list[Measurement]) -> dict[str, object]:
    groups = np.array([m.table.group for m in data for _ in m.points.x])
    weights = np.array([_weight(m) for m in data for _ in m.points.x])
    weighted = pulls * np.sqrt(weights)
    surface = Surface.through(points, weighted, box.separate)
    best = surface.minimum(points[:8], box.held)
    # The spread over resampled points holds the samples' noise and the quadratic's misfit.
    draws = np.random.default_rng(1).integers(len(points), size=(_RESAMPLES, len(points)))
    surfaces = (Surface.through(points[d], weighted[d], box.separate) for d in draws)
    others = [box.values(other.minimum(best[None], box.held)) for other in surfaces]
    fitted = {name: best[axis] for axis, name in enumerate(box.free) if axis not in box.held}
    spread = {name: float(f"{np.std([o[name] for o in others]):.2g}") for name in fitted}
    squares = surface.pulls(best) ** 2 / weights
    expected = {name: float(squares[groups == name].mean()) for name in dict.fromkeys(groups)}
    return {
        "parameters": _with_pythia_names(box.values(best)),
        "spread": _with_pythia_names(spread),
        "at_a_limit": [name for name, x in fitted.items() if abs(x - 0.5) > 0.499],
        "expected_chi_square_per_bin": expected[PAPER_GROUP],
        "expected_by_group": expected,
    }


def main(arguments: list[str]) -> None:
    options = _parse(arguments)
    data = measurements.load(options.data)[0] + measurements.load_identified(options.data)
    data = [m for m in data if m.table.is_fitted]
    if not any(m.table.group == PAPER_GROUP for m in data):
        raise BadInput(f"{options.data} does not hold {DELPHI}.yoda")
    sides = OF_SHOWER | OF_MOMENTA
    if {m.table.source for m in data} >= {identified.PDG, identified.ALEPH, identified.DELPHI_B}:
        sides |= OF_FLAVOUR
    else:
        console.warn(f"flavours and b hadrons keep their defaults: they need {identified.SOURCES}")
    box = _Box(sides | dict(options.range), dict(options.hold))
    least = monomials(np.zeros(len(box.free)), box.separate).size + 1
    if len(box.free) == len(box.held) or options.points < least:
        raise BadInput(f"the fit needs a free parameter, and at least {least} points")
    console.prepare_folder(options.output, options.force or options.resume)
    points = stats.qmc.Halton(len(box.free), seed=1).random(options.points)
    pulls = _pulls_at(options, data, [box.values(point) for point in points])
    result = _fit(box, points, pulls, data) | {"warnings": console.warnings()}
    print(json.dumps(result, indent=None if options.json else 1))
