"""The amplitude launches of long runs, as gpu_launches.c counts them."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

from timed import run, say

ROOT = Path(__file__).resolve().parents[1]
FEWEST_THREADS, LONGEST_CHAIN = 100_000, 50_000
STAGES = {"refine": "leading colour", "accept": "exact"}
# Each multiplicity alone, and then the default run.
ALONE = {
    f"{n} partons": f"min-partons = {n}\nmax-partons = {n}\nscheme = ckkw\nno-shower = on\n"
    for n in range(2, 9)
}
MIXED = {"default run": ""}


@dataclass(frozen=True)
class Share:
    """One channel's part of a launch. The last five figures are those of one amplitude."""

    kernel: str
    launch: int
    partons: int
    threads: int
    entries: int
    tops_up: bool
    team: int
    operations: float
    chain: float
    longest_chain: float
    scratch_bytes: float
    plan_bytes: float

    @property
    def tape_bytes(self) -> float:
        """Threads with an amplitude each read the plan once for their warp."""
        return self.plan_bytes / (32 if self.team == 1 else 1)


@dataclass(frozen=True)
class Request:
    name: str
    candidates: int
    shares: list[Share]
    events: int
    bytes_to_host: int
    core_seconds: float

    def of(self, kernel: str) -> list[Share]:
        return [share for share in self.shares if share.kernel == kernel]


def count(program: Path, name: str, card: str) -> Request:
    say(f"counting the launches of: {name}")
    *lines, totals = map(json.loads, run([program, card]).output.splitlines())
    candidates = sum(line["entries"] for line in lines if line["kernel"] == "screen")
    shares = [Share(**line) for line in lines if line["kernel"] != "screen"]
    return Request(name, candidates, shares, **totals)


def count_all() -> list[Request]:
    build = Path(os.environ.get("KTMERGE", ROOT / "build/ktmerge")).resolve().parent
    run(["cmake", "--build", build, "--target", "bench_gpu_launches"])
    program = build / "bench/bench_gpu_launches"
    return [count(program, name, card) for name, card in (ALONE | MIXED).items()]


def fewest_threads(shares: list[Share]) -> int:
    """Batches that fall short are topped up by launches of their own, which may be small."""
    return min((share.threads for share in shares if not share.tops_up), default=0)


def row(name: str, kernel: str, shares: list[Share]) -> str:
    operations = sum(s.entries * s.operations for s in shares)
    in_full = sum(s.entries * s.operations for s in shares if s.threads >= FEWEST_THREADS)
    teams = sorted({share.team for share in shares})
    cells = (
        name,
        STAGES[kernel],
        " to ".join(map(str, sorted({teams[0], teams[-1]}))),
        f"{fewest_threads(shares):,}",
        f"{in_full / operations:.1%}",
        f"{max(share.longest_chain for share in shares):,.0f}",
        f"{sum(s.entries * s.scratch_bytes for s in shares) / operations:.1f}",
        f"{sum(s.entries * s.tape_bytes for s in shares) / operations:.1f}",
    )
    return f"| {' | '.join(cells)} |"


def misses(request: Request) -> list[str]:
    """A mixed run cannot hold enough events to fill a launch with its rarest multiplicity."""
    missed = []
    for kernel, amplitude in STAGES.items():
        shares, where = request.of(kernel), f"{request.name}, {amplitude}"
        is_due = request.name in ALONE and (shares or kernel == "accept")
        if is_due and fewest_threads(shares) < FEWEST_THREADS:
            missed.append(f"{where}: a launch of {fewest_threads(shares):,} threads")
        if any(share.longest_chain > LONGEST_CHAIN for share in shares):
            missed.append(f"{where}: a chain of over {LONGEST_CHAIN:,} steps")
    return missed


def table(requests: list[Request]) -> list[str]:
    return [
        "| Run | Amplitude | Threads for each | Threads in a launch | Work in full launches "
        "| Longest chain | Scratch, B an operation | Plan, B an operation |",
        "|---|---|--:|--:|--:|--:|--:|--:|",
        *(row(r.name, k, r.of(k)) for r in requests for k in STAGES if r.of(k)),
    ]
