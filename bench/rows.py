"""What is measured, and which rates are compared."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import product
from peers import Peers
from timed import Figures

# The target is for a million events. In a shorter run, writing the histograms weighs more.
ONE_SCHEME = "--scheme ckkw --histograms h.yoda --events 1M"

# Rare samples: their flags, and how many times the rate of release 0.1.0 they should keep.
FIRST_RELEASE = "0.1.0"
RARE = {
    "jets-4": ("--min-jets 4 --jet-y-cut 0.02", 8),
    "jets-5": ("--min-jets 5 --jet-y-cut 0.015", 20),
    "jets-6": ("--min-jets 6 --jet-y-cut 0.008", 15),
    **{
        f"partons-{n}": (f"--scheme ckkw --no-shower --min-partons {n} --max-partons {n}", target)
        for n, target in ((5, 2), (6, 3), (7, 10), (8, 15))
    },
}

# The cut sample that Sherpa makes too.
CUT_JETS, CUT_Y = 4, 0.02

# Flags of `ktmerge run`.
RUNS = {
    **{name: flags for name, (flags, _) in RARE.items()},
    "five-cut": f"--max-partons 5 --min-jets {CUT_JETS} --jet-y-cut {CUT_Y}",
    "hadrons": "--hadronize",
    "hadrons-hepmc": "--hadronize -o events.hepmc.zst",
    "hadrons-histograms": "--hadronize --histograms h.yoda",
    "hadrons-h5": "--hadronize -o events.h5",
    "default": "",
    "five": "--max-partons 5",
    "five-alone": "--min-partons 5 --max-partons 5",
    "five-mixed": "--max-partons 5 --precision mixed",
    "five-alone-mixed": "--min-partons 5 --max-partons 5 --precision mixed",
    "six-alone": "--min-partons 6 --max-partons 6",
    "launch": "--events 100k",
    "widest-lanes": "--no-shower",
    "one-lane": "--no-shower --isa scalar",
    "two-threads": "--threads 2",
    "lhe-gz": "-o events.lhe.gz",
    "lhe-zst": "-o events.lhe.zst",
    "hepmc-zst": "-o events.hepmc.zst",
    "hard": "--energy 365 --y-ini 1e-4",
    "mixed": "--precision mixed",
    "seven": "--max-partons 7",
    "eight": "--max-partons 8",
    "masses": "--massive-quarks b,c",
    "240": "--energy 240 --merging-scale 10",
    "240-isr": "--energy 240 --merging-scale 10 --isr",
    "one-scheme": ONE_SCHEME,
    "eight-schemes": f"{ONE_SCHEME} --weights ckkw-cmw,ckkw-ll,ckkw-uncapped,"
    "ckkw-no-sudakov,ckkw-fixed-coupling,apacic,apacic-reject",
}


def _runs(program: Path, suffix: str = "") -> dict[str, product.Run]:
    return {
        name + suffix: product.Run(program, flags, is_rare=name in RARE)
        for name, flags in RUNS.items()
    }


def jobs(program: Path, other: Path | None, peers: Peers) -> dict[str, Callable[[], Figures]]:
    return {
        **_runs(program),
        **(_runs(other, "-other") if other else {}),
        "amplitudes": partial(product.amplitudes, program, 6),
        "costs": partial(product.amplitudes, program, 8),
        "sherpa": peers.sherpa,
        "sherpa-cut": partial(peers.sherpa_cut, CUT_JETS, CUT_Y, is_enhanced=False),
        "sherpa-cut-enhanced": partial(peers.sherpa_cut, CUT_JETS, CUT_Y, is_enhanced=True),
        "pythia": partial(peers.pythia, "partons", 91.1876),
        "pythia-hadrons": partial(peers.pythia, "hadrons", 91.1876),
        "pythia-365": partial(peers.pythia, "partons", 365),
        **{f"pyamplicol-{n}": partial(peers.pyamplicol, n) for n in (4, 5, 6)},
    }


@dataclass(frozen=True)
class Row:
    """The ratio of our job's figure `key`, times `scale`, to the other job's rate."""

    name: str
    work: str
    against: str
    ours: str
    theirs: str
    target: float | None
    key: str = "rate"
    scale: float = 1


ROWS = [
    *(
        Row(name, work, "Pythia's hadrons", name, "pythia-hadrons", target, key)
        for name, work, target, key in (
            ("hadrons", "Hadrons", 20, "rate"),
            ("hadrons-h5", "Hadrons, to .h5", 10, "cpu_rate"),
            ("hadrons-hepmc", "Hadrons, to .hepmc.zst", 5, "cpu_rate"),
            ("hadrons-histograms", "Hadrons, histograms", 3, "rate"),
        )
    ),
    Row("default", "Events, N = 6", "Sherpa, N = 5", "default", "sherpa", 100),
    Row("sherpa", "Events, N = 5", "Sherpa, N = 5", "five", "sherpa", 500),
    Row("sherpa-mixed", "Events, N = 5, mixed", "Sherpa, N = 5", "five-mixed", "sherpa", 500),
    Row("sherpa-cut", "4 jets, N = 5", "Sherpa, N = 5", "five-cut", "sherpa-cut", None),
    Row(
        "sherpa-cut-enhanced",
        "4 jets, N = 5",
        "Sherpa, N = 5, enhanced",
        "five-cut",
        "sherpa-cut-enhanced",
        None,
    ),
    Row("pythia", "Events, N = 6", "Pythia's plain shower", "default", "pythia", 25),
    *(
        Row(
            f"amplitudes-{n}",
            f"Amplitudes, {n} partons",
            "pyAmpliCol",
            "amplitudes",
            f"pyamplicol-{n}",
            10,
            f"{n}/1 rate",
        )
        for n in (4, 5, 6)
    ),
    Row("alone-5", "5-parton events", "pyAmpliCol's amplitudes", "five-alone", "pyamplicol-5", 1),
    Row(
        "alone-5-mixed",
        "5-parton events, mixed",
        "pyAmpliCol's amplitudes",
        "five-alone-mixed",
        "pyamplicol-5",
        1,
    ),
    Row("alone-6", "6-parton events", "pyAmpliCol's amplitudes", "six-alone", "pyamplicol-6", 1),
    Row(
        "launch",
        "Launch to 100k events",
        "Pythia's 10k showers",
        "launch",
        "pythia",
        1,
        "rate_from_launch",
        0.1,
    ),
    Row("lanes", "Widest lanes, no shower", "one lane", "widest-lanes", "one-lane", None),
    Row("threads", "Two threads", "one thread", "two-threads", "default", 1.9),
    Row("output", "Writing .lhe.gz", "no output", "lhe-gz", "default", 0.25),
    Row("lhe-zst", "Writing .lhe.zst", "no output", "lhe-zst", "default", None),
    Row("hepmc-zst", "Writing .hepmc.zst", "no output", "hepmc-zst", "default", None),
    Row("mixed", "Mixed precision", "double", "mixed", "default", None),
    Row("seven", "Events, N = 7", "N = 6", "seven", "default", None),
    Row("eight", "Events, N = 8", "N = 6", "eight", "default", None),
    Row("masses", "Massive b and c", "massless", "masses", "default", None),
    Row("isr", "240 GeV with radiation", "without", "240-isr", "240", 1 / 2),
    Row("schemes", "Eight schemes, histograms", "one", "eight-schemes", "one-scheme", 1 / 1.5),
    Row("hard", "365 GeV, y_ini = 1e-4", "Pythia's plain shower", "hard", "pythia-365", None),
]
AVX512_LANES_TARGET = 5


def against_other_build(run: str, version: str) -> Row:
    target = RARE[run][1] if run in RARE and version == FIRST_RELEASE else None
    return Row(run, RUNS[run] or "Default", f"ktmerge {version}", run, f"{run}-other", target)
