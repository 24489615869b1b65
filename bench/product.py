"""One measurement of ktmerge. Runs are timed by the wall clock."""

import json
import tempfile
from pathlib import Path

from timed import Figures, run


def generate(program: Path, flags: str) -> Figures:
    """One thread and no output file, unless the flags say otherwise."""
    words = flags.split()
    for flag, value in (("--threads", "1"), ("-o", "none"), ("--backend", "cpu")):
        if flag not in words:
            words += [flag, value]
    with tempfile.TemporaryDirectory() as folder:
        job = run([program, "run", "--json", *words], Path(folder))
    summary = json.loads(job.output)
    seconds, highest = summary["seconds"], summary["by_partons"][-1]
    return {
        "rate": summary["events"] / seconds["generation"],
        "rate_from_launch": summary["events"] / job.wall,
        "warm_up": seconds["warm_up"],
        "partons": summary["particles_per_event"],
        "writer_share": seconds["ordered_append"] / seconds["generation"],
        "highest_accepted": highest["accepted"] / max(1, highest["amplitude_calls"]),
        "overweight_share": summary["overweight_share"],
    }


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
