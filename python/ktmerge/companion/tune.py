"""Fits the tune `lep` to DELPHI's Z-pole data.

Samples are made at points that fill a box of parameters. Each bin becomes a quadratic in the
parameters, and the chi-square of those is minimised, as in Professor (arXiv:0907.2973).
"""

import argparse
import contextlib
import itertools
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import optimize, stats

from .._library import BadInput
from . import console, measurements, pythia
from .events import Reals
from .measurements import DELPHI, MULTIPLICITY, PAPER_GROUP, Z_POLE, Measurement
from .pipeline import Workers
from .samples import Sample, histograms_of
from .yoda import Histogram

# A name with a colon is Pythia's.
_BOX = {
    "alpha-s": (0.116, 0.120),
    "shower-cutoff": (0.55, 0.9),
    "StringZ:aLund": (0.5, 0.9),
    "StringZ:bLund": (0.65, 1.15),
    "StringPT:sigma": (0.29, 0.35),
    "StringPT:enhancedFraction": (0.01, 0.09),
}
# The multiplicity is one bin among hundreds. It is held to its own error, and counts as this many.
_MULTIPLICITY_WEIGHT = 10
_RESAMPLES = 30


def _side(text: str) -> tuple[str, tuple[float, float]]:
    name, _, limits = text.partition("=")
    low, high = map(float, limits.split(","))
    if not -np.inf < low <= high < np.inf:
        raise ValueError(text)
    return name, (low, high)


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = console.parser_of("tune", __doc__)
    parser.prog = "python -m ktmerge.companion tune"
    parser.epilog = "Flags after -- go to `ktmerge run`."
    add, count = parser.add_argument, console.count
    add("--data", type=Path, required=True, metavar="DIR", help="a folder with the YODA data")
    add("-o", "--output", type=Path, default="tune", metavar="DIR", help="(default: tune)")
    add("--points", type=count, default=64, metavar="N", help="in the box (default: 64)")
    add("-n", "--events", type=count, default="80k", metavar="N", help="a point (default: 80k)")
    add(
        "--range",
        type=_side,
        action="append",
        default=[],
        metavar="NAME=LOW,HIGH",
        help="changes or adds a side of the box; equal limits fix the parameter",
    )
    add("--resume", action="store_true", help="keep the samples that the folder already holds")
    console.add_event_flags(parser)
    return console.parse_with_run_flags(parser, arguments)


def monomials(points: Reals) -> Reals:
    """Those of degree 0 to 2, along the last axis."""
    factors = [np.ones(points.shape[:-1]), *np.moveaxis(points, -1, 0)]
    return np.stack([a * b for a, b in itertools.combinations_with_replacement(factors, 2)], -1)


@dataclass(frozen=True)
class Surface:
    """The pull of every bin, as a function of the place in the unit box."""

    coefficients: Reals

    @staticmethod
    def through(points: Reals, pulls: Reals) -> "Surface":
        return Surface(np.linalg.lstsq(monomials(points), pulls, rcond=None)[0].astype(float))

    def pulls(self, point: Reals) -> Reals:
        return monomials(point) @ self.coefficients

    def minimum(self, starts: Reals) -> Reals:
        fits = [optimize.least_squares(self.pulls, start, bounds=(0, 1)) for start in starts]
        return np.array(min(fits, key=lambda fit: float(fit.cost)).x)


class _Box:
    def __init__(self, sides: dict[str, tuple[float, float]]) -> None:
        self._sides = sides
        self.free = [name for name, (low, high) in sides.items() if low < high]

    def values(self, point: Reals) -> dict[str, float]:
        place = dict(zip(self.free, point.tolist(), strict=True))
        return {
            name: float(f"{low + (high - low) * place.get(name, 0):.4g}")
            for name, (low, high) in self._sides.items()
        }


def _pulls_at(
    options: argparse.Namespace, data: list[Measurement], values: list[dict[str, float]]
) -> Reals:
    bookings, rows = tuple(m.booking() for m in data), []
    with contextlib.closing(Workers(options.processes)) as workers:
        for index, point in enumerate(values):
            flags = (f"--{name}={value}" for name, value in point.items() if ":" not in name)
            strings = tuple(f"{name} = {value}" for name, value in point.items() if ":" in name)
            strings += (pythia.decays_up_to(options.max_ctau),)
            # The seeds differ from each other, and from the one that `lep` then checks with.
            seed = 1000 + index
            sample = Sample(
                (*options.run_flags, *flags), strings, Z_POLE, options.events, seed, True
            )
            path = options.output / f"point-{index}.yoda"
            found, _ = histograms_of(sample, bookings, path, workers, options.resume)
            rows.append(np.concatenate([_weighted_pulls(m, found[m.table.path]) for m in data]))
            if not options.quiet:
                console.say(f"{path}: {point}: mean squared pull {np.mean(rows[-1] ** 2):.2f}")
    return np.array(rows)


def _weighted_pulls(measurement: Measurement, histogram: Histogram) -> Reals:
    if measurement.table.observable != MULTIPLICITY:
        return measurement.pulls(histogram)
    return np.asarray(_MULTIPLICITY_WEIGHT**0.5 * measurement.pulls(histogram, floor=0))


def _fit(box: _Box, points: Reals, pulls: Reals, in_paper: Reals) -> dict[str, object]:
    surface = Surface.through(points, pulls)
    best = surface.minimum(points[:8])
    # The spread over resampled points holds the samples' noise and the quadratic's misfit.
    draws = np.random.default_rng(1).integers(len(points), size=(_RESAMPLES, len(points)))
    others = [box.values(Surface.through(points[d], pulls[d]).minimum(best[None])) for d in draws]
    return {
        "parameters": box.values(best),
        "spread": {name: float(f"{np.std([o[name] for o in others]):.2g}") for name in box.free},
        "at_a_limit": [
            name for name, x in zip(box.free, best, strict=True) if abs(x - 0.5) > 0.499
        ],
        "expected_chi_square_per_bin": float(np.average(surface.pulls(best) ** 2, None, in_paper)),
    }


def main(arguments: list[str]) -> None:
    options = _parse(arguments)
    data = [m for m in measurements.load(options.data)[0] if m.table.source == DELPHI]
    in_paper = np.array([m.table.group == PAPER_GROUP for m in data for _ in m.points.x], float)
    if not in_paper.any():
        raise BadInput(f"{options.data} does not hold {DELPHI}.yoda")
    box = _Box(_BOX | dict(options.range))
    least = monomials(np.zeros(len(box.free))).size + 1
    if not box.free or options.points < least:
        raise BadInput(f"the fit needs a free parameter, and at least {least} points")
    console.prepare_folder(options.output, options.force or options.resume)
    points = stats.qmc.Halton(len(box.free), seed=1).random(options.points)
    pulls = _pulls_at(options, data, [box.values(point) for point in points])
    result = _fit(box, points, pulls, in_paper) | {"warnings": console.warnings()}
    print(json.dumps(result, indent=None if options.json else 1))
