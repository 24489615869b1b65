"""Run by the Python of Rivet's environment, so that YODA itself reads and writes.

dump FILE...   for each file a line of JSON: by path, a row [value, down, up, *edges] for each bin
make N FILE    objects of every kind, in the format of YODA N
"""

import json
import random
import sys

import yoda


def edges_of(table, item):
    edges = []
    for axis, kind in enumerate(table.axisConfig().replace(",", "")):
        name = "xyz"[axis]
        if kind == "d":
            edges += [getattr(item, name + "Min")(), getattr(item, name + "Max")()]
    return edges


def rows_of(table):
    if "Scatter" in table.type():
        last = table.dim() - 1
        return [
            [p.val(last), *p.errs(last), *(e for a in range(last) for e in (p.min(a), p.max(a)))]
            for p in table.points()
        ]
    if table.type() == "Counter":
        return [[table.val(), table.err(), table.err()]]
    if table.type() == "Estimate0D":
        return [[table.val(), *map(abs, table.totalErr())]]
    estimate = table if "Estimate" in table.type() else table.mkEstimate()
    return [[b.val(), *map(abs, b.totalErr()), *edges_of(estimate, b)] for b in estimate.bins()]


def objects_of_every_kind():
    random.seed(1)
    edges = [0.0, 0.2, 0.5, 1.0]
    filled = [
        yoda.Counter("/T/counter"),
        yoda.Histo1D(edges, "/T/histo1"),
        yoda.Histo2D(edges, edges[1:], "/T/histo2"),
        yoda.Profile1D(edges, "/T/profile1"),
        yoda.Profile2D(edges, edges[1:], "/T/profile2"),
    ]
    for table, count in zip(filled, (0, 1, 2, 2, 3), strict=True):
        for _ in range(300):
            table.fill(*(random.uniform(-0.1, 1.1) for _ in range(count)), random.uniform(0.5, 2))
    filled.append(yoda.Histo1D([2, 3, 5], "/T/discrete"))
    for _ in range(30):
        filled[-1].fill(random.randrange(6), random.uniform(0.5, 2))
    scatters = [table.mkScatter(table.path() + "-scatter") for table in filled[:3]]
    return [*filled, *scatters]


if sys.argv[1] == "make":
    write = yoda.writeYODA1 if sys.argv[2] == "1" else yoda.writeYODA
    write(objects_of_every_kind(), sys.argv[3])
else:
    for name in sys.argv[2:]:
        print(json.dumps({path: rows_of(table) for path, table in yoda.read(name).items()}))
