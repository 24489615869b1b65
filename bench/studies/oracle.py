"""The same partons through our strings and decays and through Pythia's.

A measure fails if it differs by more than its tolerance and three errors. The errors are the
jackknife's, over blocks of events that the two sides share.
"""

import argparse
import hashlib
import itertools
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))

import ktmerge

Reals = NDArray[np.float64]

BLOCKS = 100
ENERGIES = (22, 91, 500)
STATES: dict[str, dict[str, object]] = {
    "qq": {"max_partons": 2, "no_shower": True, "massive_quarks": "b,c"},
    "qqg": {"min_partons": 3, "max_partons": 3, "no_shower": True, "massive_quarks": "b,c"},
    "showered": {"max_partons": 4},
}
# fmt: off
STRINGS: dict[str, dict[str, object]] = {
    "monash": {},
    "soft": {
        "lund_a": 1.3, "lund_b": 0.6, "lund_a_diquark": 0.3, "bowler_c": 0.8, "bowler_b": 1.2,
        "lund_sigma": 0.22, "wide_pt_share": 0.1, "strange_suppression": 0.4,
        "diquark_suppression": 0.16, "strange_diquark_suppression": 0.5,
        "spin_1_diquark_suppression": 0.1, "popcorn_rate": 1.2, "vector_ratio_ud": 1.2,
        "vector_ratio_s": 0.3, "vector_ratio_c": 1.5, "vector_ratio_b": 1, "eta_suppression": 0.9,
        "eta_prime_suppression": 0.4, "decuplet_suppression": 0.6,
    },
    "hard": {
        "lund_a": 0.2, "lund_b": 1.6, "lund_sigma": 0.5, "strange_suppression": 0.12,
        "diquark_suppression": 0.04,
    },
}
SPECIES = {
    "pi+": 211, "pi0": 111, "K+": 321, "K0S": 310, "eta": 221, "eta'": 331, "rho0": 113,
    "rho+": 213, "omega": 223, "K*+": 323, "K*0": 313, "phi": 333, "p": 2212, "n": 2112,
    "Lambda": 3122, "Sigma+": 3222, "Sigma0": 3212, "Sigma-": 3112, "Xi-": 3312, "Delta++": 2224,
    "Sigma*+": 3224, "Xi*0": 3324, "Omega-": 3334, "D0": 421, "D+": 411, "D*+": 413, "D_s+": 431,
    "Lambda_c+": 4122, "J/psi": 443, "B+": 521, "B0": 511, "B*+": 523, "B_s0": 531,
    "Lambda_b0": 5122, "e": 11, "mu": 13,
}
# fmt: on
STABLE_AND_CHARGED = (11, 13, 211, 321, 2212)
X_P_EDGES = (0, 0.002, 0.005, 0.01, 0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 2)
TOLERANCES = {
    **{f"yield {name}": 0.03 for name in SPECIES},
    **{f"x_p {low}-{min(high, 1)}": 0.03 for low, high in itertools.pairwise(X_P_EDGES)},
    "charged": 0.015,
    "photons": 0.02,
    "x_E B+": 0.01,
    "x_E D*+": 0.01,
    "C": 0.01,
    "D": 0.02,
}


@dataclass(frozen=True)
class Point:
    strings: str
    state: str
    energy: float

    def __str__(self) -> str:
        return f"{self.strings}/{self.state}/{self.energy}"


POINTS = [Point(*values) for values in itertools.product(STRINGS, STATES, ENERGIES)]


@dataclass(frozen=True)
class Deviation:
    measure: str
    ours: float
    pythia: float
    error: float  # of the difference

    @property
    def share_of_allowance(self) -> float:
        allowed = TOLERANCES[self.measure] * self.pythia + 3 * self.error
        return abs(self.ours - self.pythia) / max(allowed, 1e-300)

    @property
    def fails(self) -> bool:
        return not self.share_of_allowance <= 1

    def __str__(self) -> str:
        scale = 100 / (self.pythia or self.ours or 1)
        return (
            f"{self.measure:17} {self.ours:10.5g} {self.pythia:10.5g} "
            f"{scale * (self.ours - self.pythia):+7.2f}% +- {scale * self.error:5.2f}%  "
            f"of {100 * TOLERANCES[self.measure]:g}%{'  FAILS' * self.fails}"
        )


def c_and_d(momenta: Reals, starts: NDArray[np.int64]) -> tuple[float, float]:
    """Summed over events, from the linear momentum tensor (Ellis, Ross and Terrano,
    Nucl. Phys. B178 (1981) 421)."""
    size = np.linalg.norm(momenta, axis=0)
    tensor = np.add.reduceat(momenta[:, None] * (momenta / size), starts, axis=2)
    tensor = (tensor / np.add.reduceat(size, starts)).T
    return 1.5 * (1 - (tensor**2).sum(axis=(1, 2))).sum(), 27 * np.linalg.det(tensor).sum()


def sums_of(hadrons: ktmerge.Record, energy: float) -> Reals:
    """For each measure its sum, and what that is to be divided by."""
    p, events = hadrons.particles, len(hadrons)
    code, final = np.abs(p.id), p.status == 1
    mother = np.repeat(p.offsets[:-1], p.counts) + p.first_mother - 1
    # A meson that has mixed counts once.
    made = (final | (p.status == 2)) & (code != code[mother])
    yields = np.bincount(np.minimum(code[made], 9999), minlength=9999)
    momenta = np.array([p.px[final], p.py[final], p.pz[final]])
    charged = np.isin(code[final], STABLE_AND_CHARGED)
    x_p = 2 * np.linalg.norm(momenta[:, charged], axis=0) / energy
    counted = [*yields[list(SPECIES.values())], *np.histogram(x_p, X_P_EDGES)[0]]
    rows = [(value, events) for value in (*counted, charged.sum(), (code[final] == 22).sum())]
    for name in ("B+", "D*+"):
        x_e = 2 * p.e[made & (code == SPECIES[name])] / energy
        rows.append((x_e.sum(), len(x_e)))
    starts = np.cumsum(np.append(0, final))[p.offsets[:-1]]
    return np.array([*rows, *((value, events) for value in c_and_d(momenta, starts))])


def partons_of(point: Point, events: int, seed: int) -> list[ktmerge.Record]:
    settings = {"energy": point.energy, "seed": seed, "normalisation_error": 0.05, "threads": 1}
    with ktmerge.Generator(None, **settings, **STATES[point.state]) as generator:
        return [generator.take_record(events // BLOCKS) for _ in range(BLOCKS)]


def measure(point: Point, partons: list[ktmerge.Record], **settings: object) -> Reals:
    with ktmerge.Hadronizer(None, **STRINGS[point.strings] | settings) as hadronizer:
        return np.array([sums_of(hadronizer.apply(block), point.energy) for block in partons])


def pythia_side(point: Point, partons: list[ktmerge.Record], cache: Path | None) -> Reals:
    if not cache:
        return measure(point, partons, hadronizer="pythia")
    digest = hashlib.sha256(repr((STRINGS[point.strings], list(TOLERANCES))).encode())
    for block in partons:
        digest.update(block.particles.id.tobytes())
    path = cache / f"{str(point).replace('/', '-')}-{digest.hexdigest()[:12]}.npy"
    if not path.exists():
        cache.mkdir(parents=True, exist_ok=True)
        np.save(path, pythia_side(point, partons, None))
    return np.asarray(np.load(path))


def compare(ours: Reals, theirs: Reals) -> Iterator[Deviation]:
    def means(sums: Reals) -> Reals:
        return np.asarray(sums[..., 0] / np.maximum(sums[..., 1], 1))

    without_a_block = means(ours.sum(0) - ours) - means(theirs.sum(0) - theirs)
    errors = without_a_block.std(0) * np.sqrt(BLOCKS - 1)
    columns = TOLERANCES, means(ours.sum(0)), means(theirs.sum(0)), errors
    return itertools.starmap(Deviation, zip(*columns, strict=True))


def deviations(point: Point, events: int, seed: int, cache: Path | None = None) -> list[Deviation]:
    """The worst first."""
    partons = partons_of(point, events, seed)
    found = compare(measure(point, partons), pythia_side(point, partons, cache))
    return sorted(found, key=lambda deviation: -deviation.share_of_allowance)


def main() -> int:
    parser = argparse.ArgumentParser("./dev study oracle", description=__doc__)
    add = parser.add_argument
    add("points", nargs="?", default="", help=f"a regular expression, for names like {POINTS[7]}")
    add("--events", type=int, default=100_000, help="of each point (default: %(default)s)")
    add("--seed", type=int, default=1, help="of the partons")
    add("--cache", type=Path, metavar="FOLDER", help="keeps Pythia's side for the next time")
    add("--show", type=int, default=3, metavar="N", help="the worst N, and all that fail")
    options = parser.parse_args()
    points = [point for point in POINTS if re.search(options.points, str(point))]
    if not points or options.events < BLOCKS:
        parser.error(f"it takes at least one point and {BLOCKS} events")
    print(f"{'point':20} {'measure':17} {'ktmerge':>10} {'Pythia':>10} {'deviation':>18}")
    failures = 0
    for point in points:
        found = deviations(point, options.events, options.seed, options.cache)
        failing = sum(deviation.fails for deviation in found)
        for deviation in found[: max(options.show, failing)]:
            print(f"{point!s:20} {deviation}", flush=True)
        failures += failing
    print(f"{failures} of {len(points) * len(TOLERANCES)} measures fail")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
