"""The objects of YODA files as curves: our histograms, Rivet's, and published tables."""

import dataclasses
import re
import urllib.parse
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._library import BadInput
from .yoda_file import Column, Reals, YodaObject, read_objects

_EVENT_COUNTER = "/_EVTCOUNT"
# Rivet's sums before their normalisation, and what it keeps for itself.
_INTERNAL = re.compile(r"^/RAW/|/TMP/|/_")


@dataclass(frozen=True)
class Points:
    """A density in bins, or a rate at each `x`."""

    low: Reals
    high: Reals
    x: Reals
    value: Reals
    error: Reals

    def scaled(self, factor: float) -> "Points":
        return dataclasses.replace(self, value=self.value * factor, error=self.error * factor)

    def where(self, kept: Any) -> "Points":
        return Points(*(column[kept] for column in vars(self).values()))

    def area(self) -> float:
        return float(self.value @ (self.high - self.low))


@dataclass(frozen=True)
class Histogram:
    """`observable`, `energy`, the mean and `level` are known for ktmerge's histograms alone."""

    observable: str
    charged: bool
    title: str
    energy: float
    mean: float
    mean_error: float
    points: Points
    variations: dict[str, Points]  # by the name of the weight
    level: str = ""  # partons or hadrons
    y_ini: float = 0  # 0 unless x is a jet resolution, and the file states its settings
    y_cutoff: float = 0  # the same for the shower's cut-off
    x_label: str = ""
    y_label: str = ""
    ticks: tuple[str, ...] = ()  # of a discrete axis; bin i then lies at x = i
    log_x: bool | None = None
    log_y: bool | None = None


def is_rate(observable: str) -> bool:
    return re.search(r"_r\d$", observable) is not None


def _all_points(table: YodaObject) -> Points:
    low, x, high = table.axis(0)
    error = (table.column(Column.ERROR_DOWN) + table.column(Column.ERROR_UP)) / 2
    return Points(low, high, x, table.column(Column.VALUE), error)


def _sum(table: YodaObject, column: Column) -> float:
    return float(table.column(column).sum())


def _as_rates(points: Points, y_cuts: str, counter: YodaObject) -> Points:
    """An event has so many jets or not, so the errors are binomial."""
    inverse_events = _sum(counter, Column.SUM_W2) / (_sum(counter, Column.SUM_W) or 1) ** 2
    variance = points.error**2 * (1 - 2 * points.value) + points.value**2 * inverse_events
    x = np.array(y_cuts.split(), float).reshape(points.x.shape)
    return dataclasses.replace(points, x=x, error=np.sqrt(np.maximum(variance, 0)))


def _switch(table: YodaObject, key: str) -> bool | None:
    return {"0": False, "1": True}.get(table.annotation(key))


def _our_histogram(table: YodaObject, counter: YodaObject, level: str) -> Histogram:
    observable, points = table.annotation("Observable"), _all_points(table)
    points = points.where(np.isfinite(points.x))
    if is_rate(observable):
        points = _as_rates(points, table.annotation("YCuts"), counter)
    weight = _sum(table, Column.SUM_W) or 1
    mean = _sum(table, Column.SUM_WX) / weight
    variance = _sum(table, Column.SUM_WX2) / weight - mean**2
    title = table.annotation("Title")
    # Files of release 0.1.0 do not describe their axes.
    x_label, y_label, log_x = title, r"$(1/\sigma)\,d\sigma/dx$", "_y" in observable
    if is_rate(observable):
        x_label, y_label, log_x = "$y_{cut}$", "share of events", True
    energy = float(counter.annotation("Energy") or 0)
    y_ini, cutoff = (log_x * float(counter.annotation(k) or 0) for k in ("YIni", "ShowerCutoff"))
    return Histogram(
        points=points,
        title=title,
        variations={},
        x_label=table.annotation("XLabel") or x_label,
        y_label=table.annotation("YLabel") or y_label,
        observable=observable,
        charged=table.annotation("Particles") == "charged",
        level=counter.annotation("Level") or level,
        energy=energy,
        y_ini=y_ini,
        y_cutoff=(cutoff / energy) ** 2 if energy else 0,
        mean=mean,
        mean_error=abs(variance * _sum(table, Column.SUM_W2)) ** 0.5 / abs(weight),
        log_x=log_x,
        log_y=_switch(table, "LogY"),
    )


def _bin_names(table: YodaObject, axis: int) -> list[str]:
    return table.labels(axis) or [
        f"{low:.7g} to {high:.7g}" if low < high else f"{x:.7g}"
        for low, x, high in table.axis(axis).T
    ]


def _slices(table: YodaObject) -> Iterator[tuple[str, Histogram]]:
    """Curves along the first axis, one for each bin of the others, with an ending for the path."""
    points = _all_points(table)
    ticks = table.labels(0) if table.axis_count else [""] * table.bin_count
    others = [_bin_names(table, axis) for axis in range(1, table.axis_count)]
    inside = np.ones(table.bin_count, bool)
    for axis in range(table.axis_count):
        inside &= bool(table.labels(axis)) | np.isfinite(table.axis(axis)).all(axis=0)
    bins_of: dict[str, list[int]] = {}
    for i in np.flatnonzero(inside).tolist():
        place = ", ".join(f"{name} {names[i]}" for name, names in zip("yz", others, strict=False))
        bins_of.setdefault(place, []).append(i)
    for number, (place, bins) in enumerate(bins_of.items(), 1):
        part = points.where(bins)
        if ticks:
            x = np.arange(len(bins), dtype=float)
            part = dataclasses.replace(part, low=x - 0.5, high=x + 0.5, x=x)
        title = table.annotation("Title") or table.path.partition("[")[0].removeprefix("/REF")
        curve = Histogram(
            observable="",
            charged=False,
            title=f"{title}: {place}" if place else title,
            energy=0,
            mean=np.nan,
            mean_error=np.nan,
            points=part,
            variations={},
            x_label=table.annotation("XLabel"),
            y_label=table.annotation("ZLabel" if others else "YLabel"),
            ticks=tuple(ticks[i] for i in bins) if ticks else (),
            log_x=_switch(table, "LogX"),
            log_y=_switch(table, "LogY"),
        )
        yield f"/{number}" if others else "", curve


def _curves(objects: list[YodaObject]) -> Iterator[tuple[str, str, Histogram]]:
    """The path, the weight and the curve."""
    counters = {o.path: o for o in objects if o.path.startswith(_EVENT_COUNTER)}
    particles = {o.annotation("Particles") for o in objects if o.path.startswith("/ktmerge/")}
    level = "hadrons" if "charged" in particles else "partons" if particles else ""
    for table in objects:
        path, bracket, rest = table.path.partition("[")
        weight = urllib.parse.unquote(rest.removesuffix("]"))
        counter = counters.get(_EVENT_COUNTER + bracket + rest)
        if table.annotation("Observable") and table.axis_count == 1 and counter:
            yield path, weight, _our_histogram(table, counter, level)
        elif not _INTERNAL.search(path) and path != "/ktmerge/cross_section_pb":
            yield from ((path + ending, weight, curve) for ending, curve in _slices(table))


def read_histograms(path: Path, may_be_empty: bool = False) -> dict[str, Histogram]:
    """What can be drawn of a file, by path."""
    objects = read_objects(path)
    try:
        curves = sorted(_curves(objects), key=lambda curve: bool(curve[1]))
    except ValueError as error:
        raise BadInput(f"{path} has a damaged annotation: {error}") from error
    found: dict[str, Histogram] = {}
    for name, weight, curve in curves:
        if not weight or name not in found:
            found[f"{name}[{weight}]" if weight else name] = curve
        elif len(curve.points.x) == len(found[name].points.x):
            found[name].variations[weight] = curve.points
        else:
            raise BadInput(f"{path}: {name} has other bins for the weight {weight}")
    if not found and not may_be_empty:
        raise BadInput(f"{path} holds no histograms")
    return found


def read_points(path: Path, wanted: set[str]) -> dict[str, Points]:
    """The published tables whose paths end in one of `wanted`, such as d01-x01-y01."""
    found = {}
    objects = read_objects(path)
    # A prediction has the same names, and may lie in the same folder.
    if any(table.path == _EVENT_COUNTER for table in objects):
        return {}
    for table in objects:
        name = table.path.rpartition("/")[2]
        if name in wanted and table.axis_count == 1:
            points = _all_points(table)
            found[name] = points.where(np.isfinite(points.value + points.error + points.x))
    return found
