"""Reads our histograms, and published points, from YODA files."""

import dataclasses
import gzip
import re
import urllib.parse
import warnings
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from babyyoda import grogu

from .._library import BadInput
from .events import Reals

_DAMAGE = (ValueError, LookupError, AssertionError, TypeError, EOFError, zlib.error)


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
    observable: str
    charged: bool
    title: str
    energy: float
    mean: float
    mean_error: float
    points: Points
    variations: dict[str, Points]  # by the name of the weight


def is_rate(observable: str) -> bool:
    return re.search(r"_r\d$", observable) is not None


def _text_of(path: Path) -> str:
    try:
        data = path.read_bytes()
        data = gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data
    except (OSError, *_DAMAGE) as error:
        raise BadInput(
            f"cannot read {path}: {getattr(error, 'strerror', None) or error}"
        ) from error
    wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = data.decode("utf-16" if wide else "utf-8-sig", errors="replace")
    return "\n".join(line.strip() for line in text.splitlines())


def _objects(text: str) -> Iterator[tuple[str, str, str]]:
    """The kind, the path and the whole text of each."""
    for block in re.split(r"^(?:# )?(?=BEGIN YODA_)", text, flags=re.M)[1:]:
        _, kind, *path = block.partition("\n")[0].split()
        whole, end, _ = block.partition(f"END {kind}")
        if not end:
            raise ValueError(f"{' '.join(path)} is cut off")
        yield kind, " ".join(path), re.sub(r"\n+(# )?$", "\n", whole) + end


def _points_of(histogram: Any, counter: Any) -> Points:
    rows = [(b.d_xmin, b.d_xmax, b.d_sumw, b.d_sumw2) for b in histogram.d_bins]
    low, high, sums, squares = np.array(rows, float).T
    value, variance = sums / (high - low), squares / (high - low) ** 2
    if not is_rate(histogram.annotation("Observable")):
        return Points(low, high, (low + high) / 2, value, np.sqrt(np.maximum(variance, 0)))
    binomial = variance * (1 - 2 * value) + value**2 * counter.sumW2() / (counter.sumW() or 1) ** 2
    y_cuts = np.array(histogram.annotation("YCuts").split(), float).reshape(low.shape)
    return Points(low, high, y_cuts, value, np.sqrt(np.maximum(binomial, 0)))


def _histogram_of(histogram: Any, counter: Any) -> Histogram:
    total = histogram.d_total
    weight = total.d_sumw or 1
    mean = total.d_sumwx / weight
    return Histogram(
        observable=histogram.annotation("Observable"),
        charged=histogram.annotation("Particles") == "charged",
        title=histogram.annotation("Title"),
        energy=float(counter.annotation("Energy")),
        mean=mean,
        mean_error=abs((total.d_sumwx2 / weight - mean**2) * total.d_sumw2) ** 0.5 / abs(weight),
        points=_points_of(histogram, counter),
        variations={},
    )


def read_histograms(path: Path) -> dict[str, Histogram]:
    """The histograms that ktmerge wrote, by their paths."""
    counters: dict[str, Any] = {}
    found: dict[str, Histogram] = {}
    text = _text_of(path)
    try:
        objects = sorted(_objects(text), key=lambda o: (o[0], "[" in o[1]))
        for kind, full_path, block in objects:
            name, _, weight = full_path.removesuffix("]").partition("[")
            if kind == "YODA_COUNTER_V2" and name == "/_EVTCOUNT":
                counters[weight] = grogu.counter_v2.GROGU_COUNTER_V2.from_string(block)
            elif kind == "YODA_HISTO1D_V2" and "\nObservable: " in block:
                parsed = grogu.histo1d_v2.GROGU_HISTO1D_V2.from_string(block)
                histogram = _histogram_of(parsed, counters[weight])
                if weight:
                    found[name].variations[urllib.parse.unquote(weight)] = histogram.points
                else:
                    found[name] = histogram
    except _DAMAGE as error:
        raise BadInput(
            f"{path} is damaged: {str(error) or 'a row has the wrong length'}"
        ) from error
    if not found:
        raise BadInput(f"{path} holds no histograms that ktmerge wrote")
    return found


def _scatter(block: str) -> Points:
    """babyyoda does not read this kind, in which Rivet 3 ships its data."""
    rows = [line.split()[:6] for line in block.splitlines() if re.match(r"[-+]?\.?\d", line)]
    x, below, above, value, down, up = np.array(rows, float).T
    return Points(x - below, x + above, x, value, (abs(down) + abs(up)) / 2)


def _estimate(block: str) -> Points:
    """The kind of YODA 2. Its first and last rows lie outside the edges."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        parsed = grogu.estimate1d_v3.GROGU_ESTIMATE1D_V3.from_string(block)
    edges, bins = np.array(parsed.d_edges), parsed.d_bins[1:-1]
    value = np.array([b.d_value for b in bins]).reshape(len(edges) - 1)
    sources = [(np.abs(b.d_errors_dn) + np.abs(b.d_errors_up)) / 2 for b in bins]
    error = np.array([np.sqrt(np.nansum(errors**2)) for errors in sources])
    return Points(edges[:-1], edges[1:], (edges[:-1] + edges[1:]) / 2, value, error)


def read_points(path: Path, wanted: set[str]) -> dict[str, Points]:
    """The tables whose paths end in one of `wanted`, such as d01-x01-y01."""
    found = {}
    try:
        for kind, full_path, block in _objects(_text_of(path)):
            name = full_path.rpartition("/")[2]
            if name in wanted and kind.startswith(("YODA_SCATTER2D", "YODA_ESTIMATE1D")):
                points = (_scatter if "SCATTER" in kind else _estimate)(block)
                found[name] = points.where(np.isfinite(points.value + points.error + points.x))
    except BadInput:
        raise
    except _DAMAGE as error:
        raise BadInput(f"{path} is damaged: {error}") from error
    return found
