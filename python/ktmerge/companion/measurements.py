"""The LEP measurements that we compare with, and how a histogram is set against one."""

import dataclasses
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .._library import BadInput
from . import identified
from .histograms import Booking
from .yoda import Histogram, Points, is_rate, read_points
from .yoda_file import Reals

Z_POLE = 91.2
# The share of each value that is added in quadrature to its error, for what the models leave out.
ERROR_FLOOR = 0.05

DELPHI = "DELPHI_1996_S3430090"
JADE_OPAL = "JADE_OPAL_2000_S4300807"
L3 = "L3_2004_I652683"
OPAL = "OPAL_2001_S4553896"
# Rivet has renamed its analyses by their INSPIRE numbers, which HEPData's files carry too.
_FILE_NAMES = {
    DELPHI: f"{DELPHI}|(_I|s)424112",
    JADE_OPAL: f"{JADE_OPAL}|(_I|s)513337",
    L3: "(_I|s)652683",
    OPAL: f"{OPAL}|(_I|s)552446",
    identified.PDG: f"{identified.PDG}(?!_RATIOS)",
    identified.ALEPH: "ALEPH_1996_S3486095|(_I|s)428072",
    identified.DELPHI_B: "(_I|s)890503",
}

PAPER_GROUP = "DELPHI, the paper's nine"
ANGLE_GROUP = "OPAL four-jet angles"
MULTIPLICITY = "multiplicity"

_PAPER_TABLES = {
    27: "durham_y23",
    29: "durham_y34",
    31: "durham_y45",
    11: "one_minus_thrust",
    12: "major",
    13: "minor",
    7: "x_p",
    1: "pt_in",
    2: "pt_out",
}
_OTHER_DELPHI_TABLES = {
    8: "log_inverse_x_p",
    14: "oblateness",
    18: "c_parameter",
    19: "d_parameter",
    20: "heavy_jet_mass",
    23: "wide_broadening",
    25: "total_broadening",
}
_ANGLES = ("bengtsson_zerwas", "korner_schierholz_willrodt", "nachtmann_reiter", "alpha34")


@dataclass(frozen=True)
class Table:
    source: str
    dataset: int
    axis: int
    observable: str
    energy: float
    group: str  # a row of the chi-square table, and a figure
    spectrum: identified.Spectrum | None = None

    @property
    def name(self) -> str:
        return f"d{self.dataset:02}-x01-y{self.axis:02}"

    @property
    def path(self) -> str:
        return f"/{self.source}/{self.name}"

    @property
    def charged(self) -> bool:
        return self.source == DELPHI

    @property
    def is_yield(self) -> bool:
        return self.source == identified.PDG

    @property
    def is_fitted(self) -> bool:
        """By the tune lep."""
        return self.source == DELPHI or bool(self.spectrum and self.group != identified.RARE_GROUP)

    @property
    def of_partons(self) -> bool:
        return self.source == OPAL

    @property
    def experiment(self) -> str:
        if self.source == JADE_OPAL:
            return "JADE" if self.energy < 50 else "OPAL"
        return self.source.partition("_")[0]


def _tables() -> Iterator[Table]:
    for number, observable in _PAPER_TABLES.items():
        yield Table(DELPHI, number, 1, observable, Z_POLE, PAPER_GROUP)
    for number, observable in _OTHER_DELPHI_TABLES.items():
        yield Table(DELPHI, number, 1, observable, Z_POLE, "DELPHI, seven more")
    yield Table(DELPHI, 35, 1, MULTIPLICITY, Z_POLE, "DELPHI charged multiplicity")
    for offset, observable in enumerate(_ANGLES):
        yield Table(OPAL, 3 + offset, 1, observable, Z_POLE, ANGLE_GROUP)
    for offset, energy in enumerate((35, 44, Z_POLE, 133, 161, 172, 183, 189)):
        group = f"{'JADE' if energy < 50 else 'OPAL'} Durham, {energy} GeV"
        for n in range(2, 7):
            yield Table(JADE_OPAL, 16 + offset, n - 1, f"durham_r{n}", energy, group)
        for n in range(2, 6):
            yield Table(JADE_OPAL, 24 + offset, n - 1, f"durham_y{n}{n + 1}", energy, group)
    for number, energy in ((19, 200.2), (20, 206.2)):
        for n in range(2, 6):
            yield Table(L3, number, n - 1, f"cambridge_r{n}", energy, f"L3 Cambridge, {energy} GeV")


def _identified_tables() -> Iterator[Table]:
    for (source, group), spectra in identified.TABLES.items():
        for (number, axis), spectrum in spectra.items():
            yield Table(source, number, axis, spectrum.name, Z_POLE, group, spectrum)


@dataclass(frozen=True)
class Measurement:
    table: Table
    points: Points

    def booking(self) -> Booking:
        """A histogram with the bins of the data."""
        table, points = self.table, self.points
        if table.observable == MULTIPLICITY:
            x = np.arange(1.0, 80.0, 2.0)
        elif is_rate(table.observable):
            x = np.union1d(points.x, [1.0])
        else:
            x = np.union1d(points.low, points.high)
            # Published edges are rounded, so two neighbours may state theirs differently.
            x = x[np.r_[True, np.diff(x) > 1e-3 * np.min(points.high - points.low)]]
        return Booking(table.path, table.observable, tuple(x.tolist()), table.charged)

    def describes(self, histogram: Histogram) -> bool:
        table = self.table
        same = (table.observable, table.charged) == (histogram.observable, histogram.charged)
        return same and abs(histogram.energy / table.energy - 1) < 0.005

    def normalised(self, model: Points) -> Points:
        """The four-jet angles were published with unit area."""
        return model.scaled(1 / (model.area() or 1)) if self.table.of_partons else model

    def prediction(self, histogram: Histogram) -> Points:
        if self.table.observable != MULTIPLICITY:
            return resampled(self.normalised(histogram.points), self.points, histogram.observable)
        value, error = np.array([[histogram.mean], [histogram.mean_error]])
        return dataclasses.replace(self.points, value=value, error=error)

    def tolerance(self, floor: float = ERROR_FLOOR) -> Reals:
        return np.hypot(self.points.error, floor * self.points.value)

    def combined_error(self, histogram: Histogram, floor: float = ERROR_FLOOR) -> Reals:
        """Of the data, the floor and the sample."""
        return np.hypot(self.tolerance(floor), self.prediction(histogram).error)

    def pulls(self, histogram: Histogram, floor: float = ERROR_FLOOR) -> Reals:
        difference = self.prediction(histogram).value - self.points.value
        return difference / self.combined_error(histogram, floor)


def resampled(model: Points, onto: Points, observable: str) -> Points:
    """Exact where the bins match, or one is made of several; interpolated elsewhere.

    NaN beyond the model's range.
    """
    if is_rate(observable):
        value, error = (
            np.interp(np.log(onto.x), np.log(model.x), column)
            for column in (model.value, model.error)
        )
        covered = (onto.x > 0.99 * model.x[0]) & (onto.x < 1.01 * model.x[-1])
    else:
        overlap = np.minimum.outer(onto.high, model.high) - np.maximum.outer(onto.low, model.low)
        shares = np.maximum(overlap, 0) / (onto.high - onto.low)[:, None]
        value, error = shares @ model.value, np.sqrt(shares**2 @ model.error**2)
        covered = shares.sum(axis=1) > 0.99
    return dataclasses.replace(onto, value=np.where(covered, value, np.nan), error=error)


def _measurement(table: Table, points: Points) -> Measurement | None:
    if table.is_yield:
        points = dataclasses.replace(points, low=points.x - 0.5, high=points.x + 0.5)
    if table.source == JADE_OPAL and is_rate(table.observable):
        points = points.scaled(0.01)  # published in per cent
    usable = points.x > 0 if is_rate(table.observable) else points.high > points.low
    usable |= table.observable == MULTIPLICITY
    # Next to nothing, without an error, only says that the bin was empty.
    filled = points.value > 0.01 * np.max(points.value, initial=0)
    points = points.where(usable & (filled | (points.error != 0)))
    return Measurement(table, points) if len(points.x) else None


def yoda_files_in(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise BadInput(f"{folder} is not a folder")
    return sorted(f for f in folder.rglob("*.yoda*") if f.name.endswith((".yoda", ".yoda.gz")))


def _found(folder: Path, tables: list[Table]) -> list[Measurement]:
    files = {file: str(file.resolve()) for file in yoda_files_in(folder)}
    points: dict[str, Points] = {}
    for source in dict.fromkeys(table.source for table in tables):
        wanted = {table.name for table in tables if table.source == source}
        for file, name in files.items():
            if re.search(_FILE_NAMES[source], name):
                points |= {f"/{source}/{k}": v for k, v in read_points(file, wanted).items()}
    return [m for t in tables if t.path in points and (m := _measurement(t, points[t.path]))]


def load(folder: Path) -> tuple[list[Measurement], list[Table]]:
    """The jets and event shapes in a folder or below it, and the tables that are not there."""
    tables = list(_tables())
    if not (found := _found(folder, tables)):
        names = ", ".join(f"{source}.yoda" for source in (DELPHI, JADE_OPAL, L3, OPAL))
        raise BadInput(f"{folder} holds none of the measurements: {names}")
    present = {m.table for m in found}
    return found, [table for table in tables if table not in present]


def load_identified(folder: Path) -> list[Measurement]:
    """The same for identified particles, of which there may be none."""
    return _found(folder, list(_identified_tables()))
