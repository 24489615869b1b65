"""The results as Markdown tables and as a plot."""

from dataclasses import dataclass
from pathlib import Path

from rows import Row
from timed import Figures


@dataclass(frozen=True)
class Comparison:
    row: Row
    ours: float
    theirs: float
    ratio: float
    lowest: float
    highest: float

    @property
    def met(self) -> bool | None:
        return None if self.row.target is None else self.ratio >= self.row.target


def _number(value: float | None) -> str:
    if value is None:
        return ""
    return f"{float(f'{value:.3g}'):,.10g}"


def _percent(value: float | None) -> str:
    return "" if value is None else f"{_number(100 * value)}%"


def _table(header: list[str], lines: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(header, *lines, strict=True)]
    rule = ["-" * width for width in widths]
    return "".join(
        f"| {' | '.join(map(str.ljust, line, widths))} |\n" for line in [header, rule, *lines]
    )


def _ratios(comparisons: list[Comparison]) -> str:
    header = ["Work", "Against", "Ours/s", "Theirs/s", "Ratio", "Range", "Target"]
    lines = [
        [
            c.row.work,
            c.row.against,
            *map(_number, (c.ours, c.theirs, c.ratio)),
            f"{_number(c.lowest)} to {_number(c.highest)}",
            _number(c.row.target) + (" (missed)" if c.met is False else ""),
        ]
        for c in comparisons
    ]
    return _table(header, lines) if lines else ""


def _jobs(medians: dict[str, Figures]) -> str:
    header = [
        "Job",
        "Rate/s",
        "Warm-up, s",
        "Particles/event",
        "Bytes/event",
        "Accepted at N",
        "Overweight",
        "In writer",
    ]
    numbers = ["rate", "warm_up", "partons", "bytes"]
    shares = ["highest_accepted", "overweight_share", "writer_share"]
    lines = [
        [name, *(_number(job.get(k)) for k in numbers), *(_percent(job.get(k)) for k in shares)]
        for name, job in medians.items()
        if "rate" in job
    ]
    return _table(header, lines) if lines else ""


def _amplitudes(job: Figures) -> str:
    columns = {
        "Operations": ("operations", 1),
        "Call, us": ("seconds", 1e6),
        "Kernel, us": ("kernel_seconds", 1e6),
        "% of peak": ("peak_share", 100),
        "Plan, ms": ("plan_seconds", 1e3),
        "Plan, kB": ("plan_bytes", 1e-3),
        "Scratch, kB/lane": ("scratch_bytes", 1e-3),
    }
    channels = [key.split()[0] for key in job if key.endswith(" operations")]
    lines = [
        [channel, *(_number(job[f"{channel} {key}"] * unit) for key, unit in columns.values())]
        for channel in channels
    ]
    peak = f"\nPeak: {_number(job['peak'] / 1e9)} Gflop/s.\n"
    return _table(["Partons/pairs", *columns], lines) + peak


def tables(comparisons: list[Comparison], medians: dict[str, Figures]) -> str:
    amplitudes = medians.get("costs") or medians.get("amplitudes")
    parts = [_ratios(comparisons), _jobs(medians), _amplitudes(amplitudes) if amplitudes else ""]
    return "\n".join(part for part in parts if part)


def plot(comparisons: list[Comparison], title: str, path: Path) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8.5, 1.4 + 0.36 * len(comparisons)), layout="constrained")
    axes = figure.subplots()
    for place, c in enumerate(comparisons):
        axes.plot([c.lowest, c.highest], [place, place], color="#1f5fa8")
        axes.plot(c.ratio, place, "o", color="#1f5fa8")
        axes.annotate(
            _number(c.ratio), (c.highest, place), (8, 0), textcoords="offset points", va="center"
        )
    names = [f"{c.row.work}  /  {c.row.against}" for c in comparisons]
    axes.set_yticks(range(len(names)), names)
    axes.set(xscale="log", title=title, ylim=(len(names) - 0.4, -0.6))
    axes.set_xlabel("ratio of rates: median and range")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.tick_params(which="minor", labelbottom=False)
    axes.margins(x=0.12)
    axes.grid(axis="both", color="0.9")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "ktmerge"}):
        figure.savefig(path, metadata={"Date": None})
