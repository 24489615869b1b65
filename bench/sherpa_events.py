"""Times Sherpa's events that pass a cut on jets: sherpa_events.py CARD EVENTS JETS Y_CUT.

It runs in a folder with Sherpa's integration, and prints one JSON line. Only the
generation is timed: the cut is free.
"""

import itertools
import json
import math
import sys
import time
from typing import Any

import Sherpa

Momentum = tuple[float, ...]  # E, px, py, pz


def final_state(blobs: Any) -> list[Momentum]:
    vertices = (blobs[i] for i in range(len(blobs)))
    particles = (vertex.OutPart(i) for vertex in vertices for i in range(vertex.NOutP()))
    final = (p for p in particles if p.Stat() == 1 and not p.HasDecBlob())
    return [tuple(p.Momentum()[i] for i in range(4)) for p in final]


def durham_kt2(a: Momentum, b: Momentum) -> float:
    """Catani, Krauss, Kuhn and Webber, hep-ph/0109231."""
    dot = sum(x * y for x, y in zip(a[1:], b[1:], strict=True))
    return 2 * min(a[0], b[0]) ** 2 * (1 - dot / (math.hypot(*a[1:]) * math.hypot(*b[1:])))


def has_jets(momenta: list[Momentum], least: int, y_cut: float) -> bool:
    jets, limit = list(momenta), y_cut * sum(p[0] for p in momenta) ** 2
    while len(jets) >= least:
        pairs = itertools.combinations(range(len(jets)), 2)
        kt2, i, j = min((durham_kt2(jets[i], jets[j]), i, j) for i, j in pairs)
        if kt2 > limit:
            return True
        jets[i] = tuple(x + y for x, y in zip(jets[i], jets.pop(j), strict=True))
    return False


def main() -> None:
    events, least, y_cut = int(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4])
    arguments = ["Sherpa", "-f", sys.argv[1], "-e", str(events)]
    sherpa = Sherpa.Sherpa(len(arguments), arguments)
    sherpa.InitializeTheRun()
    sherpa.InitializeTheEventHandler()
    seconds, total, passed = 0.0, 0.0, []
    for _ in range(events):
        start = time.process_time()
        sherpa.GenerateOneEvent()
        seconds += time.process_time() - start
        blobs = sherpa.GetBlobList()
        total += blobs.Weight()
        if has_jets(final_state(blobs), least, y_cut):
            passed.append(blobs.Weight())
    if not passed:
        sys.exit(f"none of Sherpa's {events} events passes the cut")
    # As many events of equal weight would give the same error.
    effective = sum(passed) ** 2 / sum(weight**2 for weight in passed)
    figures = {"seconds": seconds, "passed": len(passed), "effective": effective}
    print("\n" + json.dumps({**figures, "passing_share": sum(passed) / total}), flush=True)


if __name__ == "__main__":
    main()
