"""One measurement of ktmerge. Runs are timed by the wall clock, and files in CPU time too."""

import json
import math
import os
import tempfile
from pathlib import Path

from timed import BenchError, Figures, Timed, run

SHORTEST_SECONDS = 1.0
BATCH = 4096
SMALLEST_BATCH = 16


class Run:
    """One thread, no file, and events for a second or two, unless the flags say otherwise.

    Rare events come in few batches, and a batch that is begun is paid in full. Their number is
    therefore a power of two, as that of a batch is.
    """

    def __init__(self, program: Path, flags: str, is_rare: bool) -> None:
        self.program = program
        self.flags = flags.split()
        self.is_rare = is_rare
        self.events = SMALLEST_BATCH if is_rare else 1000

    def __call__(self) -> Figures:
        while True:
            figures = self._measure()
            seconds = self.events / figures["rate"]
            if "--events" in self.flags or seconds >= SHORTEST_SECONDS:
                return figures
            growth = 1.5 * SHORTEST_SECONDS / seconds
            if self.is_rare:
                self.events *= 2 ** math.ceil(math.log2(growth))
            else:
                self.events = round(self.events * min(100, growth))

    def _run(self, events: int) -> tuple[Timed, int]:
        """Also the bytes that it wrote."""
        defaults = {"--events": events, "--threads": 1, "-o": "none", "--backend": "cpu"}
        words = [word for pair in defaults.items() if pair[0] not in self.flags for word in pair]
        # The thread that writes must not get a second core.
        core = max(os.sched_getaffinity(0))
        pinned = [] if "--threads" in self.flags else ["taskset", "--cpu-list", core]
        with tempfile.TemporaryDirectory() as folder:
            job = run([*pinned, self.program, "run", "--json", *self.flags, *words], Path(folder))
            return job, sum(file.stat().st_size for file in Path(folder).glob("events.*"))

    def _measure(self) -> Figures:
        job, written = self._run(self.events)
        figures = _figures_of(job)
        if written:
            figures["bytes"] = written / figures["events"]
        if written and self.events > BATCH:
            # As the peers are timed: the system's time counts, and the wait for the disk does not.
            figures["cpu_rate"] = (self.events - BATCH) / (job.cpu - self._run(BATCH)[0].cpu)
        return figures


def _figures_of(job: Timed) -> Figures:
    summary = json.loads(job.output)
    seconds, highest = summary["seconds"], summary["by_partons"][-1]
    return {
        "events": summary["events"],
        "rate": summary["events"] / seconds["generation"],
        "rate_from_launch": summary["events"] / job.wall,
        "warm_up": seconds["warm_up"],
        "partons": summary["particles_per_event"],
        "writer_share": seconds["ordered_append"] / seconds["generation"],
        "highest_accepted": highest["accepted"] / max(1, highest["amplitude_calls"]),
        "overweight_share": summary["overweight_share"],
    }


def version(program: Path) -> str:
    words = run([program, "--version"]).output.split()
    if len(words) < 2 or words[0] != "ktmerge":
        raise BenchError(f"{program} is not ktmerge")
    return words[1]


def amplitudes(program: Path, most_partons: int) -> Figures:
    """The figures of amplitudes.c, with keys such as "6/2 seconds" for 6 partons and 2 pairs."""
    run(["cmake", "--build", program.parent, "--target", "bench_amplitudes"])
    result = json.loads(run([program.parent / "bench" / "bench_amplitudes", most_partons]).output)
    figures = {"peak": result["peak"]}
    for channel in result["channels"]:
        name = f"{channel.pop('partons')}/{channel.pop('pairs')}"
        channel["rate"] = 1 / channel["seconds"]
        channel["peak_share"] = channel["operations"] / channel["kernel_seconds"] / result["peak"]
        figures |= {f"{name} {key}": value for key, value in channel.items()}
    return figures
