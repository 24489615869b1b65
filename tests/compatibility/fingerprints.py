"""Fingerprints of the events that this version makes. After raising the version, run

    PYTHONPATH=python python tests/compatibility/fingerprints.py [RUN...]

The runs that it names are stored anew, which suits a version that has not been released.

Compilers and processors round differently (docs/performance.md): momenta and weights differ in
their last digits, and a few events in a million get another shower. So events are compared in
groups, by sums with a tolerance, and one group of a run may differ.
"""

import json
import math
import sys
import zlib
from pathlib import Path

import numpy as np

import ktmerge

STORE = Path(__file__).with_name("fingerprints.json")
ADVICE = (
    "equal settings give other events than this version has given. If that is meant, raise the "
    'version as docs/compatibility.md says under "Raising the version"'
)
GROUPS, EVENTS_IN_A_GROUP = 12, 100
# Relative. Further weights hold factors from the shower, which has single precision.
TOLERANCE, TOLERANCE_OF_FURTHER_WEIGHTS = 1e-7, 1e-6

RUNS = {
    "default": "",
    "beams": "energy=240 isr=true beam-spread=0.002 polarisation=-0.8,0.3 weights=mur=2,nodal=0.5",
    "high energy": "energy=1000 isr=true merging-scale=40 weights=alpha-s=0.12 seed=5",
    "masses": "massive-quarks=b,c flavours=b,c rescale=nlo alpha-s=0.117 shower-cutoff=0.65",
    "ckkw": "scheme=ckkw weights=ckkw-cmw,ckkw-ll,ckkw-uncapped,ckkw-no-sudakov,apacic-nll",
    "apacic": "tune=apacic",
    "weighted": "weighted=true no-shower=true enhance=hardest=1",
    "five partons": "min-partons=5 max-partons=5 y-ini=0.01 precision=mixed",
    "six partons": "min-partons=6 max-partons=6 scheme=ckkw no-shower=true normalisation-error=0.1",
    "steered": "min-jets=5 jet-y-cut=0.015 max-partons=5 normalisation-error=0.05",
    "jet cuts": "min-jets=3 jet-min-energy=5 jet-max-cos-theta=0.9 shard=2/2 events=2400",
    "hadrons": "hadronize=true crossing-angle=0.03 decay-cylinder=2250,2500",
}


def fingerprint_of(events, group):
    """The checksum of the flavours and colours, and sums of momenta and of weights."""
    first, last = group * EVENTS_IN_A_GROUP, (group + 1) * EVENTS_IN_A_GROUP
    whole_numbers, momenta = [events.number[first:last]], 0.0
    for partons in (events.hard, events.particles):
        rows = slice(partons.offsets[first], partons.offsets[last])
        whole_numbers += [partons.counts[first:last]]
        whole_numbers += [
            column[rows] for column in (partons.id, partons.colour, partons.anticolour)
        ]
        # Nothing conserves this sum, and no reflection leaves it alone.
        mixed = partons.px[rows] + 2 * partons.py[rows] + 3 * partons.pz[rows] + partons.e[rows]
        momenta += np.abs(mixed).sum() + partons.mass[rows].sum()
    checksum = zlib.crc32(b"".join(column.astype("<i8").tobytes() for column in whole_numbers))
    sums = [momenta + events.scale[first:last].sum(), *events.weights[first:last].sum(axis=0)]
    return " ".join([f"{checksum:08x}", *(f"{number:.10g}" for number in sums)])


def fingerprints_of(run, **more):
    settings = {"events": GROUPS * EVENTS_IN_A_GROUP, "backend": "cpu", "threads": 1}
    if RUNS[run]:
        settings |= {"max-partons": 4, "normalisation-error": 0.02}
    settings |= dict(word.split("=", 1) for word in RUNS[run].split())
    events = ktmerge.generate(**settings | more)
    return [fingerprint_of(events, group) for group in range(GROUPS)]


def agree(ours, theirs):
    (our_checksum, *our_sums), (their_checksum, *their_sums) = ours.split(), theirs.split()
    tolerances = [TOLERANCE] * 2 + [TOLERANCE_OF_FURTHER_WEIGHTS] * (len(our_sums) - 2)
    return (our_checksum, len(our_sums)) == (their_checksum, len(their_sums)) and all(
        math.isclose(float(a), float(b), rel_tol=tolerance)
        for a, b, tolerance in zip(our_sums, their_sums, tolerances, strict=True)
    )


def same_events(ours, theirs):
    return sum(not agree(a, b) for a, b in zip(ours, theirs, strict=True)) <= 1


def updated(stored, runs, version):
    """What to store next. Fingerprints that still agree stay, so that small changes add up."""
    kept = {r: old for r, old in stored["runs"].items() if r in runs and same_events(runs[r], old)}
    changed = [run for run in runs if run in stored["runs"] and run not in kept]
    if changed and stored["version"] == version:
        sys.exit(f"{', '.join(changed)}: {ADVICE}")
    print(f"other events than before in: {', '.join(changed) or 'no run'}")
    last = stored["version"] if changed else stored["last_with_other_events"]
    return {"version": version, "last_with_other_events": last, "runs": runs | kept}


if __name__ == "__main__":
    runs = {run: fingerprints_of(run) for run in RUNS}
    stored = json.loads(STORE.read_text())
    for run in sys.argv[1:]:
        del stored["runs"][run]
    stored = updated(stored, runs, ktmerge.version())
    STORE.write_text(json.dumps(stored, indent=1) + "\n")
