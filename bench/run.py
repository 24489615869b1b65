"""Measures ktmerge beside Sherpa, Pythia and pyAmpliCol, in turn. Run it on a quiet machine."""

import argparse
import json
import os
import platform
import re
import sys
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path
from statistics import median

import gpu
import product
import report
from peers import PACKAGES, Peers
from rows import AVX512_LANES_TARGET, RARE, ROWS, RUNS, Row, against_other_build, jobs
from timed import BenchError, Figures, say

ROOT = Path(__file__).resolve().parents[1]
COSTS = "costs"
GPU = "gpu"


def parse_arguments() -> argparse.Namespace:
    names = [*(row.name for row in ROWS), *RARE, GPU, COSTS]
    cache = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "ktmerge" / "bench"
    shared = Path(os.environ.get("KTM_SHARED", ROOT.parent / "shared"))
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    add = parser.add_argument
    add(
        "rows",
        nargs="*",
        metavar="ROW",
        help=f"{', '.join(names)} (of amplitudes, to 8 partons); default: all",
    )
    add("--repeats", type=int, default=3, help="rounds over all jobs; default: %(default)s")
    add(
        "--against",
        type=Path,
        metavar="PROGRAM",
        help="another build of ktmerge, which takes the peers' place beside each chosen run",
    )
    add(
        "--cache",
        type=Path,
        default=cache,
        help="for the peers and their set-up; default: %(default)s",
    )
    add(
        "--sherpa-results",
        type=Path,
        default=shared / "reference/sherpa/Results.zip",
        metavar="ZIP",
        help="an earlier integration of bench/sherpa.yaml; without it Sherpa integrates",
    )
    add(
        "--output",
        type=Path,
        default=ROOT / "build/bench-results",
        help="folder for bench.md, bench.json and bench.svg; default: %(default)s",
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(names):
        parser.error(f"no row {', '.join(sorted(unknown))}; there are {', '.join(names)}")
    if arguments.repeats < 1:
        parser.error("--repeats must be 1 or more")
    arguments.rows = arguments.rows or names
    if arguments.against:
        arguments.against = arguments.against.resolve()
        try:
            arguments.other_version = product.version(arguments.against)
        except BenchError as error:
            parser.error(f"--against: {error}")
    return arguments


def processor() -> tuple[str, bool]:
    """Its name, and whether it has AVX-512."""
    text = Path("/proc/cpuinfo").read_text()
    name = re.search(r"^model name\s*: (.*)", text, re.M)
    return name[1] if name else platform.machine(), "avx512f" in text


def measure(wanted: dict[str, Callable[[], Figures]], repeats: int) -> dict[str, list[Figures]]:
    """Each round runs every job, so that a drift in the machine's speed reaches all of them.

    A job that fails is left out, and the others go on.
    """
    samples: dict[str, list[Figures]] = {name: [] for name in wanted}
    for number in range(1, repeats + 1):
        for name in list(samples):
            say(f"round {number} of {repeats}: {name}")
            try:
                samples[name].append(wanted[name]())
            except BenchError as error:
                say(f"{name} failed: {error}")
                del samples[name]
    return samples


def compare(row: Row, samples: dict[str, list[Figures]]) -> report.Comparison:
    ours = [sample[row.key] for sample in samples[row.ours]]
    theirs = [sample["rate"] for sample in samples[row.theirs]]
    by_round = [row.scale * a / b for a, b in zip(ours, theirs, strict=True)]
    ratio = row.scale * median(ours) / median(theirs)
    return report.Comparison(row, median(ours), median(theirs), ratio, min(by_round), max(by_round))


def write_results(rows: list[Row], samples: dict[str, list[Figures]], folder: Path) -> None:
    comparisons = [compare(row, samples) for row in rows if {row.ours, row.theirs} <= set(samples)]
    medians = {
        name: {key: median(sample[key] for sample in job) for key in job[0]}
        for name, job in samples.items()
    }
    text = report.tables(comparisons, medians)
    print(text)
    (folder / "bench.md").write_text(text)
    results = {
        "format": 1,
        "processor": processor()[0],
        "peers": PACKAGES,
        "flags": RUNS,
        "comparisons": [{**asdict(c), "met": c.met} for c in comparisons],
        "medians": medians,
        "samples": samples,
    }
    (folder / "bench.json").write_text(json.dumps(results, indent=1) + "\n")
    if comparisons:
        report.plot(comparisons, processor()[0], folder / "bench.svg")
    say(f"the results are in {folder}")


def report_gpu(folder: Path) -> bool:
    try:
        table, passed = gpu.report()
    except BenchError as error:
        say(f"{GPU} failed: {error}")
        return False
    print(table)
    (folder / "gpu.md").write_text(table)
    return passed


def chosen_rows(arguments: argparse.Namespace) -> list[Row]:
    rows = [row for row in ROWS if row.name in arguments.rows]
    if arguments.against:
        runs = [row.ours for row in rows if row.ours in RUNS]
        runs += [name for name in RARE if name in arguments.rows]
        return [against_other_build(run, arguments.other_version) for run in dict.fromkeys(runs)]
    if processor()[1]:
        return [replace(r, target=AVX512_LANES_TARGET) if r.name == "lanes" else r for r in rows]
    return rows


def main() -> int:
    arguments = parse_arguments()
    for folder in (arguments.cache, arguments.output):
        folder.mkdir(parents=True, exist_ok=True)
    program = Path(os.environ.get("KTMERGE", ROOT / "build/ktmerge")).resolve()
    peers = Peers(arguments.cache.resolve(), arguments.sherpa_results)
    known = jobs(program, arguments.against, peers)

    rows = chosen_rows(arguments)
    wanted = {name: known[name] for row in rows for name in (row.ours, row.theirs)}
    wanted |= {name: known[name] for name in RARE if name in arguments.rows}
    samples = measure(wanted, arguments.repeats)
    if COSTS in arguments.rows:  # once: the plans for 8 partons take seconds
        wanted[COSTS] = known[COSTS]
        samples |= measure({COSTS: known[COSTS]}, 1)
    write_results(rows, samples, arguments.output)
    kernels_pass = GPU not in arguments.rows or report_gpu(arguments.output)
    return 0 if len(samples) == len(wanted) and kernels_pass else 1


if __name__ == "__main__":
    sys.exit(main())
