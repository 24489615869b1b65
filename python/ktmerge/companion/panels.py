"""One distribution of several models, above their ratios to the data or to the first of them."""

import dataclasses
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib import mathtext, ticker
from matplotlib.axes import Axes

from .measurements import ERROR_FLOOR, Measurement, resampled
from .yoda import Histogram, Points, is_rate
from .yoda_file import Reals

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_DASHES = ("-", "--", "-.", ":")
_OF_BAND = "none"  # the colour of the curves that a band spans
_MOST_TICKS = 20
_WELL_KNOWN = 0.1  # a ratio with a smaller error sets the range of its panel
_WIDE_RATIOS = 6  # over a wider span than this factor, their axis is logarithmic


@dataclass(frozen=True)
class Data:
    label: str
    points: Points
    ticks: tuple[str, ...] = ()

    @staticmethod
    def of(measurement: Measurement) -> "Data":
        table = measurement.table
        label = f"{table.experiment} ({'partons' if table.of_partons else 'hadrons'})"
        return Data(label, measurement.points)

    @staticmethod
    def of_table(path: str, table: Histogram) -> "Data":
        return Data(re.split("[:/]", path)[0], table.points, table.ticks)


@dataclass(frozen=True)
class Panel:
    models: dict[str, Histogram]  # by label
    measurement: Measurement | None = None
    weights: str = "band"  # how further weights are shown: band, lines or none
    table: Data | None = None  # data that the models were booked for, as Rivet's are

    @property
    def data(self) -> Data | None:
        return Data.of(self.measurement) if self.measurement else self.table

    @property
    def first(self) -> Histogram:
        return next(iter(self.models.values()))

    @property
    def has_ratios(self) -> bool:
        has_weights = self.weights != "none" and bool(self.first.variations)
        return self.data is not None or len(self.models) > 1 or has_weights

    @property
    def common_energy(self) -> str:
        energies = {_energy(histogram) for histogram in self.models.values()}
        return energies.pop() if len(energies) == 1 else ""

    def legend_entry(self, label: str) -> str:
        histogram = self.models[label]
        level = histogram.level if histogram.level != label else ""
        facts = ", ".join(filter(None, (level, "" if self.common_energy else _energy(histogram))))
        return f"{label} ({facts})" if facts else label


def _energy(histogram: Histogram) -> str:
    return f"{histogram.energy:.4g} GeV" if histogram.energy else ""


def _plain(text: str) -> str:
    """A user's text is not mathematics, nor a label that Matplotlib hides."""
    return re.sub(r"^_", " _", " ".join(text.split()).replace("$", r"\$"))


def _typeset(text: str) -> str:
    """A file's text is TeX, of which Matplotlib knows only a part."""
    text = text.replace(r"\text{", r"\mathrm{")
    try:
        if "$" in text:
            mathtext.MathTextParser("path").parse(text)
    except ValueError:
        return _plain(text)
    return text


def _ratio(values: Reals, reference: Points) -> Reals:
    return values / np.where(reference.value != 0, reference.value, np.nan)


def _matched(points: Points, onto: Points, same: Reals) -> Points:
    """`same` has a row for each bin of `onto`, which marks the equal bin of `points`."""
    found, index = same.any(axis=1), same.argmax(axis=1)
    value, error = (np.where(found, c[index], np.nan) for c in (points.value, points.error))
    return dataclasses.replace(onto, value=value, error=error)


class _Drawing:
    def __init__(self, panel: Panel, top: Axes, bottom: Axes | None) -> None:
        self.panel, self.top, self.bottom = panel, top, bottom
        reference = panel.data or panel.first
        self.reference, self.ticks = reference.points, reference.ticks
        self.measurement = panel.measurement
        self.rate = is_rate(panel.first.observable)
        self.shown = [self.reference]
        self.ratios: list[tuple[Reals, Reals, str]] = []  # each with its errors and its colour

    def _trace(self, points: Points, values: Reals) -> tuple[Reals, Reals]:
        """A line through the points, or the outline of the bins, broken where they do not touch."""
        if self.rate or (points.low == points.high).all():
            return points.x, values
        x, y = np.column_stack([points.low, points.high]).ravel(), np.repeat(values, 2)
        gaps = 2 * np.flatnonzero(~np.isclose(points.high[:-1], points.low[1:], 1e-2, 1e-12)) + 2
        return np.insert(x, gaps, np.nan), np.insert(y, gaps, np.nan)

    def _in_reference_bins(self, points: Points, source: Histogram) -> Points:
        reference = self.reference
        if source.observable and self.panel.first.observable and not self.ticks:
            points = self.measurement.normalised(points) if self.measurement else points
            return resampled(points, reference, source.observable)
        if source.ticks == self.ticks and np.array_equal(points.x, reference.x):
            return points
        if source.ticks and self.ticks:
            return _matched(points, reference, np.array(self.ticks)[:, None] == source.ticks)
        slack = 1e-3 * (reference.high - reference.low)[:, None]
        same = np.isclose(reference.low[:, None], points.low, 1e-6, slack)
        same &= np.isclose(reference.high[:, None], points.high, 1e-6, slack)
        return _matched(points, reference, same & (not source.ticks and not self.ticks))

    def _both_forms(self, points: Points, source: Histogram) -> tuple[Points, Points]:
        """For the upper panel, and for the ratios."""
        common = self._in_reference_bins(points, source)
        return common if self.measurement or self.ticks else points, common

    def _note_ratios(self, points: Points, colour: str) -> None:
        ratio = _ratio(points.value, self.reference)
        of_reference = np.abs(_ratio(self.reference.error, self.reference))
        if self.panel.data:
            # Their errors have a band of their own, and count only if the data could be zero.
            of_reference = np.where(of_reference < 1, 0, np.nan)
        errors = np.hypot(_ratio(points.error, self.reference), ratio * of_reference)
        self.ratios.append((ratio, errors, colour))

    def line(self, points: Points, source: Histogram, label: str, index: int) -> None:
        own, common = self._both_forms(points, source)
        colour, dashes = _COLOURS[index % len(_COLOURS)], _DASHES[index % len(_DASHES)]
        marker = "." if not self.rate and (own.low == own.high).any() else ""

        def put(axes: Axes, at: Points, values: Reals, errors: Reals, name: str) -> None:
            trace, order = self._trace(at, values), 4 - index / 100
            axes.plot(
                *trace, marker=marker, ls=dashes, color=colour, lw=1.2, label=name, zorder=order
            )
            axes.vlines(at.x, values - errors, values + errors, color=colour, lw=0.6)

        put(self.top, own, own.value, own.error, _plain(label))
        self.shown.append(own)
        if self.bottom:
            ratio = _ratio(common.value, self.reference)
            errors = np.abs(_ratio(common.error, self.reference))
            put(self.bottom, common, ratio, errors, "")
            self._note_ratios(common, colour)

    def band(self, source: Histogram, label: str, index: int) -> None:
        family = [source.points, *source.variations.values()]
        own, common = zip(*(self._both_forms(points, source) for points in family), strict=True)
        colour = _COLOURS[index % len(_COLOURS)]
        names = list(source.variations)
        which = ", ".join(names) if len(", ".join(names)) <= 30 else f"{len(names)} more"

        def put(axes: Axes, at: Points, values: Reals, name: str) -> None:
            x, low = self._trace(at, values.min(axis=0))
            high = self._trace(at, values.max(axis=0))[1]
            axes.fill_between(x, low, high, color=colour, alpha=0.2, lw=0, label=name)

        entry = f"{label}: envelope of weights ({which})"
        put(self.top, own[0], np.array([points.value for points in own]), _plain(entry))
        if self.bottom:
            ratios = _ratio(np.array([points.value for points in common]), self.reference)
            put(self.bottom, self.reference, ratios, "")
            for points in common:
                self._note_ratios(points, _OF_BAND)

    def data(self, data: Data) -> None:
        assert self.bottom
        points = data.points
        self.top.errorbar(points.x, points.value, points.error, fmt="ko", ms=2.5, lw=0.8, zorder=5)
        self.top.plot([], [], "ko", ms=2.5, label=_plain(data.label))
        bands = [(points.error, "0.75", "data error")]
        if self.measurement:
            bands.append((self.measurement.tolerance(), "0.9", f"with {ERROR_FLOOR:.0%} added"))
        for index, (error, shade, label) in enumerate(bands):
            x, size = self._trace(points, np.abs(_ratio(error, points)))
            self.bottom.fill_between(x, 1 - size, 1 + size, color=shade, label=label, zorder=-index)
        self.bottom.legend(frameon=False, fontsize=7, ncols=2, loc="upper left", borderaxespad=0.3)

    def label_axes(self) -> None:
        panel, first, lowest = self.panel, self.panel.first, self.bottom or self.top
        self.top.set_title(_typeset(first.title), loc="left", size=9)
        self.top.set_title(panel.common_energy, loc="right", size=9)
        self.top.set_ylabel(_typeset(first.y_label))
        lowest.set_xlabel(_typeset(first.x_label))
        self.top.legend(frameon=False, fontsize=8)
        for axes in (self.top, lowest):
            axes.tick_params(which="both", direction="in", top=True, right=True, labelsize=8)
        if self.ticks:
            kept = range(0, len(self.ticks), 1 + (len(self.ticks) - 1) // _MOST_TICKS)
            lowest.set_xticks(
                kept, [_typeset(self.ticks[i]) for i in kept], rotation=45, ha="right"
            )
        if self.bottom:
            self.top.tick_params(labelbottom=False)
            name = _plain(next(iter(panel.models))) if len(panel.models) > 1 else "nominal"
            name = "data" if panel.data else name if len(name) <= 14 else "first file"
            self.bottom.set_ylabel(f"ratio to {name}", size=9)

    def set_ratio_range(self, bottom: Axes) -> None:
        """It holds each ratio that is well known or three errors from 1; triangles mark others."""
        known = [np.array([0.85, 1.15])]
        for ratio, errors, colour in self.ratios:
            size = np.where(ratio > 0, ratio, np.nan)
            # A further weight can have a long tail, which its errors miss.
            distance = np.abs(np.log(size)) if colour != _OF_BAND else 0
            relative = np.nan_to_num(errors / size, nan=np.inf)
            good = max(_WELL_KNOWN, 4 * relative.min(initial=np.inf))
            known.append(size[relative < np.fmax(good, distance / 3)])
        least, most = np.concatenate(known).min(), np.concatenate(known).max()
        above = 0.3 if self.panel.data else 0.1  # for the legend
        if most > _WIDE_RATIOS * least:
            low, high = least * (least / most) ** 0.1, most * (most / least) ** above
            bottom.set_yscale("log")
            steps = (1, 2, 5) if high < 50 * low else (1,)
            ticks = np.array(ticker.LogLocator(subs=steps, numticks=7).tick_values(low, high))
            last_tick = high * (low / high) ** 0.08
            bottom.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
            bottom.yaxis.set_minor_formatter(ticker.NullFormatter())
        else:
            low, high = least - 0.1 * (most - least), most + above * (most - least)
            ticks = np.array(ticker.MaxNLocator(7, steps=(1, 2, 5)).tick_values(low, high))
            last_tick = high - 0.08 * (high - low)
        # One at the top would run into those of the upper panel.
        bottom.set_yticks(ticks[(ticks > low) & (ticks < last_tick)])
        bottom.set_ylim(low, high)
        bottom.axhline(1, color="black", lw=0.6, zorder=1)
        edge = bottom.get_xaxis_transform()
        for ratio, _, colour in self.ratios:
            for beyond, y, shape in ((ratio > high, 0.97, "^"), (ratio < low, 0.03, "v")):
                x = self.reference.x[beyond]
                bottom.plot(x, np.full(len(x), y), shape, color=colour, ms=3, transform=edge)

    def set_ranges(self) -> None:
        models = self.panel.models.values()
        curves = [self.reference] if self.panel.data else self.shown
        # No partons are made below the shower's cut-off.
        start = min(h.y_cutoff if h.level == "partons" else 0 for h in models)
        if start and not self.panel.data:
            curves = [p.where(p.x >= start) for p in curves]
        filled = [p.where(np.isfinite(p.value) & (p.value != 0)) for p in curves]
        if max(len(p.x) for p in filled) == 1:
            filled = curves
        left = np.concatenate([p.x if self.rate else p.low for p in filled])
        right = np.concatenate([p.x if self.rate else p.high for p in filled])
        if not len(left):
            return
        if left.min() > 0 and _spans_decades(self.panel.first.log_x, np.r_[left, right], 100):
            self.top.set_xscale("log")
            self.top.xaxis.set_minor_formatter(ticker.NullFormatter())
        if self.rate and left.min() > 0:
            self.top.set_xlim(left.min() / 1.1, right.max() * 1.1)
        elif (left < right).all():
            self.top.set_xlim(left.min(), right.max())
        self._set_value_range(np.concatenate([p.value[p.x >= left.min()] for p in self.shown]))

    def merging_scales(self) -> None:
        """One dotted line for each, in the colour of the first curve that has it."""
        scales = [histogram.y_ini for histogram in self.panel.models.values()]
        for y_ini in filter(None, dict.fromkeys(scales)):
            colour = _COLOURS[scales.index(y_ini) % len(_COLOURS)]
            for axes in filter(None, (self.top, self.bottom)):
                name = f"$y_{{ini}}$ = {y_ini:.2g}" if axes is self.top else ""
                axes.axvline(y_ini, color=colour, lw=0.8, ls=":", label=name)

    def _set_value_range(self, values: Reals) -> None:
        """It leaves room for the legend."""
        values = values[np.isfinite(values)]
        positive, room = values[values > 0], 0.09 * len(self.top.get_legend_handles_labels()[1])
        is_signed = values.min() < -0.01 * values.max()
        if not len(positive) or is_signed:
            return
        most, room = positive.max(), min(room, 0.6)
        if not self.rate and _spans_decades(self.panel.first.log_y, positive, 30):
            least = max(positive.min(), 1e-7 * most) / 2
            self.top.set_yscale("log")
            self.top.set_ylim(least, 1.5 * most * (most / least) ** (room / 2))
        else:
            self.top.set_ylim(0, (1.1 + room) * most)


def _spans_decades(stated: bool | None, values: Sequence[float] | Reals, factor: float) -> bool:
    return bool(max(values) > factor * min(values)) if stated is None else stated


def draw(panel: Panel, top: Axes, bottom: Axes | None) -> None:
    drawing, spare_style = _Drawing(panel, top, bottom), len(panel.models)
    if panel.data:
        drawing.data(panel.data)
    for index, (label, histogram) in enumerate(panel.models.items()):
        drawing.line(histogram.points, histogram, panel.legend_entry(label), index)
        if panel.weights == "band" and histogram.variations:
            drawing.band(histogram, label, index)
        for name, points in histogram.variations.items() if panel.weights == "lines" else ():
            drawing.line(points, histogram, f"{label}: {name}", spare_style)
            spare_style += 1
    drawing.merging_scales()
    drawing.set_ranges()
    if bottom:
        drawing.set_ratio_range(bottom)
    drawing.label_axes()
