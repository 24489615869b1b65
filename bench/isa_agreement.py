"""Compares the events of one run on two instruction sets, one by one."""

import argparse
from dataclasses import asdict, dataclass

import numpy as np
from numpy.typing import NDArray

import ktmerge

STEP = 100_000
# Beyond these, in GeV and relative, a decision went the other way. In the shower it may be one
# about a rejected trial, which changes only the weights of variations.
MOMENTUM_ROUNDING, WEIGHT_ROUNDING = 0.01, 1e-3

Column = NDArray[np.float64]


@dataclass(frozen=True)
class Agreement:
    """The differences in GeV, and in weights, are over the events that only rounding parts."""

    share_with_equal_momenta: float
    other_hard_events: int
    other_showers: int
    largest_hard_gev: float
    median_final_gev: float
    largest_final_gev: float
    largest_relative_weight: float
    relative_cross_section: float


def distances(a: ktmerge.Particles, b: ktmerge.Particles) -> Column:
    """The largest difference of a momentum in each event; infinite if the particles differ."""
    paired = a.counts == b.counts
    in_a, in_b = np.repeat(paired, a.counts), np.repeat(paired, b.counts)
    gaps = np.zeros(np.count_nonzero(in_a))
    for name in ("e", "px", "py", "pz"):
        gaps = np.maximum(gaps, abs(getattr(a, name)[in_a] - getattr(b, name)[in_b]))
    for name in ("id", "colour", "anticolour"):
        gaps[getattr(a, name)[in_a] != getattr(b, name)[in_b]] = np.inf
    result = np.full(len(paired), np.inf)
    result[paired] = np.maximum.reduceat(gaps, np.cumsum(a.counts[paired]) - a.counts[paired])
    return result


def compare(first: ktmerge.Generator, second: ktmerge.Generator, events: int) -> Agreement:
    parts = []
    for a in first.batches(events, STEP):
        b = second.take(len(a))
        weight = abs(b.weights / a.weights - 1).max(axis=1)
        parts.append([distances(a.hard, b.hard), distances(a.particles, b.particles), weight])
    hard, final, weight = np.concatenate(parts, axis=1)
    same_hard = hard < MOMENTUM_ROUNDING
    same = same_hard & (final < MOMENTUM_ROUNDING) & (weight < WEIGHT_ROUNDING)
    return Agreement(
        share_with_equal_momenta=np.mean(final == 0),
        other_hard_events=np.sum(~same_hard),
        other_showers=np.sum(same_hard & ~same),
        largest_hard_gev=hard[same].max(initial=0),
        median_final_gev=np.median(final[same]) if same.any() else 0,
        largest_final_gev=final[same].max(initial=0),
        largest_relative_weight=weight[same].max(initial=0),
        relative_cross_section=abs(b.summary.cross_section_pb / a.summary.cross_section_pb - 1),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("isas", nargs=2, metavar="ISA")
    parser.add_argument("events", type=float)
    parser.add_argument("settings", nargs="*", metavar="KEY=VALUE")
    options = parser.parse_args()
    if options.events < 1 or not all("=" in setting for setting in options.settings):
        parser.error("give 1 or more events, and each setting as KEY=VALUE")
    settings = dict(setting.split("=", 1) for setting in options.settings)
    try:
        pair = [ktmerge.Generator(isa=isa, backend="cpu", **settings) for isa in options.isas]
    except ktmerge.BadInput as error:
        parser.error(str(error))
    for name, value in asdict(compare(pair[0], pair[1], int(options.events))).items():
        print(f"{name:26} {value:.4g}")


if __name__ == "__main__":
    main()
