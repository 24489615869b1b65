"""What a HepMC3 file of ours holds, read with neither our code nor the program under test."""

import gzip
from dataclasses import dataclass, field


@dataclass
class Event:
    weights: list = field(default_factory=list)
    cross_section: float = 0
    final: list = field(default_factory=list)  # px, py, pz, E


def read_events(path):
    events = []
    with gzip.open(path, "rt") as lines:
        for key, *words in filter(None, map(str.split, lines)):
            if key == "E":
                events.append(Event())
            elif key == "W" and events:
                events[-1].weights = [float(word) for word in words]
            elif key == "A" and words[1] == "GenCrossSection":
                events[-1].cross_section = float(words[2])
            elif key == "P" and words[-1] == "1":
                events[-1].final.append([float(word) for word in words[3:7]])
    return events
