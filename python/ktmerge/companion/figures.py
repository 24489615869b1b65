"""Distributions above their ratios, as PNG and PDF, and a page that shows them."""

import html
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .events import Reals
from .measurements import ERROR_FLOOR, Measurement, resampled
from .yoda import Histogram, Points, is_rate

DATA_BANDS = (
    f"Dark grey bands are the errors of the data; light grey ones have {ERROR_FLOOR:.0%} added."
)

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_DASHES = ("-", "--", "-.", ":")
_SYMBOLS = {
    "one_minus_thrust": "$1-T$",
    "major": "$M$",
    "minor": "$m$",
    "oblateness": "$O$",
    "c_parameter": "$C$",
    "d_parameter": "$D$",
    "heavy_jet_mass": "$M_h^2/E^2$",
    "light_jet_mass": "$M_l^2/E^2$",
    "jet_mass_difference": "$M_d^2/E^2$",
    "wide_broadening": "$B_W$",
    "narrow_broadening": "$B_N$",
    "total_broadening": "$B_T$",
    "broadening_difference": "$B_D$",
    "multiplicity": "$n$",
    "x_p": "$x_p$",
    "log_inverse_x_p": r"$\ln(1/x_p)$",
    "pt_in": r"$p_\perp^{\rm in}$",
    "pt_out": r"$p_\perp^{\rm out}$",
    "bengtsson_zerwas": r"$|\cos\chi_{\rm BZ}|$",
    "korner_schierholz_willrodt": r"$\cos\Phi_{\rm KSW}$",
    "nachtmann_reiter": r"$|\cos\theta_{\rm NR}|$",
    "alpha34": r"$\cos\alpha_{34}$",
}


@dataclass(frozen=True)
class Panel:
    models: dict[str, Histogram]  # by label; without data, ratios are to the first
    measurement: Measurement | None = None
    weights: str = "band"  # how further weights are shown: band, lines or none

    @property
    def first(self) -> Histogram:
        return next(iter(self.models.values()))


def _plain(text: str) -> str:
    """A user's text is not mathematics, nor a label that Matplotlib hides."""
    return re.sub(r"^_", " _", " ".join(text.split()).replace("$", r"\$"))


def _trace(points: Points, values: Reals, rate: bool) -> tuple[Reals, Reals]:
    """A line through the rates, or the outline of the bins."""
    if rate:
        return points.x, values
    return np.column_stack([points.low, points.high]).ravel(), np.repeat(values, 2)


def _ratio(values: Reals, reference: Points) -> Reals:
    return values / np.where(reference.value != 0, reference.value, np.nan)


class _Drawing:
    def __init__(self, panel: Panel, top: Axes, bottom: Axes) -> None:
        self.panel, self.top, self.bottom = panel, top, bottom
        self.observable = panel.first.observable
        self.rate = is_rate(self.observable)
        self.reference = panel.measurement.points if panel.measurement else panel.first.points
        self.ratios: list[Reals] = []

    def _in_reference_bins(self, points: Points) -> Points:
        if self.panel.measurement:
            points = self.panel.measurement.normalised(points)
        return resampled(points, self.reference, self.observable)

    def line(self, points: Points, label: str, index: int) -> None:
        common = self._in_reference_bins(points)
        colour, dashes = _COLOURS[index % len(_COLOURS)], _DASHES[index % len(_DASHES)]
        ratio, order = _ratio(common.value, self.reference), 4 - index / 100
        for axes, values in ((self.top, common.value), (self.bottom, ratio)):
            trace = _trace(common, values, self.rate)
            axes.plot(*trace, ls=dashes, color=colour, lw=1.2, label=_plain(label), zorder=order)
        spread = np.abs(_ratio(common.error, self.reference))
        self.bottom.vlines(common.x, ratio - spread, ratio + spread, color=colour, lw=0.6)
        self.ratios.append(ratio[spread < 0.1])

    def band(self, family: Sequence[Points], index: int) -> None:
        heights = np.array([self._in_reference_bins(points).value for points in family])
        for axes, values in ((self.top, heights), (self.bottom, _ratio(heights, self.reference))):
            x, low = _trace(self.reference, values.min(axis=0), self.rate)
            _, high = _trace(self.reference, values.max(axis=0), self.rate)
            axes.fill_between(x, low, high, color=_COLOURS[index % len(_COLOURS)], alpha=0.2, lw=0)

    def data(self, measurement: Measurement) -> None:
        points, label = measurement.points, measurement.table.experiment
        self.top.errorbar(points.x, points.value, points.error, fmt="ko", ms=2.5, lw=0.8, zorder=5)
        self.top.plot([], [], "ko", ms=2.5, label=label)
        for error, shade in ((measurement.tolerance(), "0.9"), (points.error, "0.75")):
            x, size = _trace(points, np.abs(_ratio(error, points)), self.rate)
            self.bottom.fill_between(x, 1 - size, 1 + size, color=shade, lw=0, zorder=0)

    def label_axes(self) -> None:
        first, levels = self.panel.first, re.search(r"_y(\d\d)$", self.observable)
        symbol = f"$y_{{{levels[1]}}}$" if levels else _SYMBOLS.get(self.observable, "$x$")
        unit = " (GeV)" if self.observable.startswith("pt_") else ""
        energy = f"{first.energy:.4g} GeV" if first.energy else ""
        self.top.set_title(_plain(first.title), loc="left", size=9)
        self.top.set_title(energy, loc="right", size=9)
        self.top.set_ylabel("share of events" if self.rate else f"(1/N) dN/d({symbol})")
        self.bottom.set_xlabel(r"$y_{\rm cut}$" if self.rate else symbol + unit)
        self.bottom.set_ylabel("model / data" if self.panel.measurement else "ratio")
        self.top.legend(frameon=False, fontsize=8)
        self.top.tick_params(labelbottom=False)
        for axes in (self.top, self.bottom):
            axes.tick_params(which="both", direction="in", top=True, right=True, labelsize=8)

    def set_ranges(self) -> None:
        filled = self.reference.where(self.reference.value > 0)
        self.bottom.axhline(1, color="black", lw=0.6, zorder=1)
        distances = np.abs(np.concatenate([*self.ratios, [1.0]]) - 1)
        reach = float(np.clip(1.2 * np.nanquantile(distances, 0.95), 0.24, 0.65))
        self.bottom.set_ylim(1 - reach, 1 + reach)
        self.bottom.yaxis.set_major_locator(ticker.MaxNLocator(5, steps=(1, 2, 5), prune="upper"))
        if not len(filled.x):
            return
        edges = (filled.x, filled.x) if self.rate else (filled.low, filled.high)
        left, right = edges[0].min(), edges[1].max()
        if (self.rate or "_y" in self.observable) and left > 0:
            self.top.set_xscale("log")
            self.top.xaxis.set_minor_formatter(ticker.NullFormatter())
        if left < right:
            self.top.set_xlim(left, right)
        least, most = filled.value.min(), filled.value.max()
        if self.rate or most < 30 * least:
            self.top.set_ylim(0, 1.35 * most)
        else:
            self.top.set_yscale("log")
            self.top.set_ylim(max(least, 1e-7 * most) / 2, 4 * most)


def _draw(panel: Panel, top: Axes, bottom: Axes) -> None:
    drawing, spare_style = _Drawing(panel, top, bottom), len(panel.models)
    if panel.measurement:
        drawing.data(panel.measurement)
    for index, (label, histogram) in enumerate(panel.models.items()):
        drawing.line(histogram.points, label, index)
        if panel.weights == "band" and histogram.variations:
            drawing.band([histogram.points, *histogram.variations.values()], index)
        for name, points in histogram.variations.items() if panel.weights == "lines" else ():
            drawing.line(points, f"{label}: {name}", spare_style)
            spare_style += 1
    drawing.set_ranges()
    drawing.label_axes()


def save(panels: Sequence[Panel], folder: Path, title: str) -> str:
    """One figure of the panels, as NAME.png and NAME.pdf. Returns the name."""
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    width, height = (3.9 * columns, 3.7 * rows) if len(panels) > 1 else (5.2, 4.8)
    figure = Figure(figsize=(width, height))
    margins = 0.72 / width, 0.5 / height, 1 - 0.15 / width, 1 - 0.3 / height
    sides = dict(zip(("left", "bottom", "right", "top"), margins, strict=True))
    grid = figure.add_gridspec(rows, columns, wspace=0.25, hspace=0.25, **sides)
    for index, panel in enumerate(panels):
        pair = grid[index].subgridspec(2, 1, height_ratios=(2, 1), hspace=0)
        top = figure.add_subplot(pair[0])
        _draw(panel, top, figure.add_subplot(pair[1], sharex=top))
    name = re.sub(r"[^a-z0-9_]+", "-", title.lower().replace("'", "")).strip("-")
    figure.savefig(folder / f"{name}.png", dpi=100)
    figure.savefig(folder / f"{name}.pdf", metadata={"CreationDate": None})
    return name


def write_index(folder: Path, title: str, text: str, figures: dict[str, str]) -> Path:
    """`figures` gives the caption for each name. `text` is shown as it is laid out."""
    shown = "".join(
        f'<figure><a href="{name}.pdf"><img src="{name}.png" alt="{html.escape(caption)}"></a>'
        f"<figcaption>{html.escape(caption)}</figcaption></figure>\n"
        for name, caption in figures.items()
    )
    index = folder / "index.html"
    index.write_text(
        '<!DOCTYPE html>\n<html lang="en"><meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width">\n'
        f"<title>{html.escape(title)}</title>\n"
        "<style>body{font-family:sans-serif;margin:2em}pre{overflow:auto}img{max-width:100%}"
        "figure{display:inline-block;margin:0 0 1.5em;text-align:center}</style>\n"
        f"<h1>{html.escape(title)}</h1>\n<pre>{html.escape(text)}</pre>\n{shown}</html>\n",
        encoding="utf-8",
        errors="replace",
    )
    return index
