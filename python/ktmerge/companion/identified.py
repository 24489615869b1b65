"""Identified particles and b fragmentation at the Z pole: the tables, and their values in a record.

The definitions are those of Rivet's analyses of the same names, which are too slow for a fit.
"""

import enum
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._record import Record
from .yoda import Points
from .yoda_file import Reals

PDG = "PDG_HADRON_MULTIPLICITIES"
ALEPH = "ALEPH_1996_I428072"
DELPHI_B = "DELPHI_2011_I890503"
SOURCES = f"{PDG}, {ALEPH} and {DELPHI_B}"

YIELD_GROUP = "PDG yields"
RARE_GROUP = "PDG yields, L = 1 and onia"
SPECTRUM_GROUP = "ALEPH identified spectra"
B_GROUP = "DELPHI b fragmentation"

_PHOTON, _BOTTOM = 22, 5


class Variable(enum.Enum):
    """Each with its symbol. Momenta and energies are shares of the beam's."""

    COUNT = ""
    X_P = "x_p"
    X_E = "x_E"
    XI = r"\ln(1/x_p)"


@dataclass(frozen=True)
class Spectrum:
    """Of the particles with these codes and their antiparticles, stable or not, for each event."""

    name: str
    ids: tuple[int, ...]  # none: the b hadrons that decay weakly, and the area is 1
    variable: Variable = Variable.COUNT
    least_x_p: float = 0


# By the numbers of the table and of its y axis.
_YIELDS = {
    (1, 3): Spectrum("pi+", (211,)),
    (2, 3): Spectrum("pi0", (111,)),
    (3, 3): Spectrum("K+", (321,)),
    (4, 3): Spectrum("K0", (130, 310)),
    (5, 3): Spectrum("eta", (221,)),
    (6, 3): Spectrum("eta'", (331,)),
    (7, 3): Spectrum("D+", (411,)),
    (8, 3): Spectrum("D0", (421,)),
    (9, 3): Spectrum("D_s+", (431,)),
    (10, 1): Spectrum("B+ and B0", (511, 521)),
    (11, 1): Spectrum("B+", (521,)),
    (12, 1): Spectrum("B_s0", (531,)),
    (15, 3): Spectrum("rho0", (113,)),
    (16, 1): Spectrum("rho+", (213,)),
    (17, 2): Spectrum("omega", (223,)),
    (18, 3): Spectrum("K*+", (323,)),
    (19, 3): Spectrum("K*0", (313,)),
    (20, 3): Spectrum("phi", (333,)),
    (21, 3): Spectrum("D*+", (413,)),
    (23, 2): Spectrum("D_s*+", (433,)),
    (24, 1): Spectrum("B*", (513, 523, 533)),
    (38, 3): Spectrum("p", (2212,)),
    (39, 3): Spectrum("Lambda", (3122,)),
    (40, 2): Spectrum("Sigma0", (3212,)),
    (41, 1): Spectrum("Sigma-", (3112,)),
    (42, 1): Spectrum("Sigma+", (3222,)),
    (43, 1): Spectrum("Sigma+-", (3112, 3222)),
    (44, 3): Spectrum("Xi-", (3312,)),
    (45, 2): Spectrum("Delta++", (2224,)),
    (46, 3): Spectrum("Sigma*-", (3114,)),
    (47, 3): Spectrum("Sigma*+", (3224,)),
    (48, 3): Spectrum("Sigma*+-", (3114, 3224)),
    (49, 2): Spectrum("Xi*0", (3324,)),
    (50, 3): Spectrum("Omega-", (3334,)),
    (51, 3): Spectrum("Lambda_c+", (4122,)),
    (52, 1): Spectrum("Lambda_b0", (5122,)),
}
# String breaks do not make these, so no parameter can fit them.
_RARE_YIELDS = {
    (13, 3): Spectrum("f0(980)", (9010221,)),
    (14, 1): Spectrum("a0(980)+", (9000211,)),
    (25, 2): Spectrum("J/psi", (443,)),
    (26, 1): Spectrum("psi(2S)", (100443,)),
    (27, 1): Spectrum("Upsilon", (553,)),
    (28, 1): Spectrum("f1(1285)", (20223,)),
    (29, 1): Spectrum("f1(1420)", (20333,)),
    (30, 1): Spectrum("chi_c", (445,)),  # Rivet counts the chi_c2 against the measured chi_c1
    (31, 3): Spectrum("f2(1270)", (225,)),
    (32, 1): Spectrum("f2'(1525)", (335,)),
    (34, 2): Spectrum("K2*(1430)0", (315,)),
    (35, 1): Spectrum("B**", (515, 525, 535)),
    (36, 1): Spectrum("D_s1+", (10433, 20433)),
    (37, 1): Spectrum("D_s2+", (435,)),
    (54, 2): Spectrum("Lambda(1520)", (102134,)),
}
_SPECTRA = {
    (25, 1): Spectrum("pi+", (211,), Variable.X_P),
    (26, 1): Spectrum("K+", (321,), Variable.X_P),
    (27, 1): Spectrum("p", (2212,), Variable.X_P),
    (28, 1): Spectrum("photon", (_PHOTON,), Variable.XI),
    (29, 1): Spectrum("pi0", (111,), Variable.X_P),
    (30, 1): Spectrum("eta", (221,), Variable.X_E, 0.1),
    (31, 1): Spectrum("eta'", (331,), Variable.X_E, 0.1),
    (32, 1): Spectrum("K0", (130, 310), Variable.X_P),
    (33, 1): Spectrum("Lambda", (3122,), Variable.X_P),
    (34, 1): Spectrum("Xi-", (3312,), Variable.X_E),
    (35, 1): Spectrum("Sigma*+-", (3114, 3224), Variable.X_E),
    (36, 1): Spectrum("Xi*0", (3324,), Variable.X_E),
    (37, 1): Spectrum("rho0", (113,), Variable.X_P),
    (38, 1): Spectrum("omega", (223,), Variable.X_P),
    (39, 1): Spectrum("K*0", (313,), Variable.X_P),
    (40, 1): Spectrum("phi", (333,), Variable.X_P),
    (43, 1): Spectrum("K*+", (323,), Variable.X_E),
}
# By the source and the group.
TABLES = {
    (PDG, YIELD_GROUP): _YIELDS,
    (PDG, RARE_GROUP): _RARE_YIELDS,
    (ALEPH, SPECTRUM_GROUP): _SPECTRA,
    (DELPHI_B, B_GROUP): {(1, 1): Spectrum("weakly decaying b hadrons", (), Variable.X_E)},
}


@dataclass(frozen=True)
class Booking:
    path: str
    spectrum: Spectrum
    x: tuple[float, ...]  # the edges. A yield has one bin, of width 1, as in the data.


def _has_bottom(code: NDArray[np.int32]) -> NDArray[np.bool_]:
    """A hadron's heaviest quark stands first. A diquark has no third digit."""
    heaviest = np.where(code // 1000 % 10, code // 1000, code // 100) % 10
    return np.asarray((heaviest == _BOTTOM) & (code // 10 % 10 > 0))


class _Particles:
    """The rows of a record, by their codes."""

    def __init__(self, record: Record) -> None:
        self._record = record
        particles = record.particles
        self._event = np.repeat(np.arange(len(record)), np.diff(particles.offsets))
        self._code = np.abs(particles.id)
        # Sixteen bits are sorted in linear time. Longer codes are told apart later.
        key = np.minimum(self._code, 2**15 - 1).astype(np.int16)
        self._order = np.argsort(key, kind="stable")
        self._starts = np.searchsorted(key[self._order], np.arange(2**15 + 1, dtype=np.int32))

    def _with_code(self, code: int) -> NDArray[np.intp]:
        key = min(code, 2**15 - 1)
        rows = self._order[self._starts[key] : self._starts[key + 1]]
        return rows if key == code else rows[self._code[rows] == code]

    def _last_b_hadrons(self) -> NDArray[np.intp]:
        particles = self._record.particles
        rows = self._order[self._starts[100 * _BOTTOM] :]
        rows = rows[_has_bottom(self._code[rows])]
        mothers = particles.offsets[self._event[rows]] + particles.first_mother[rows] - 1
        return np.setdiff1d(rows, mothers[particles.first_mother[rows] > 0])

    def entries(self, spectrum: Spectrum) -> tuple[Reals, Reals]:
        """The variable and the weight of each particle of the spectrum."""
        p, record = self._record.particles, self._record
        chosen = [self._with_code(code) for code in spectrum.ids] or [self._last_b_hadrons()]
        rows = np.concatenate(chosen)
        event = self._event[rows]
        weights = record.weights[event, 0]
        if spectrum.variable is Variable.COUNT:
            return weights, weights
        beam = record.beam_energy.mean(axis=1)[event]
        x = x_p = np.sqrt(p.px[rows] ** 2 + p.py[rows] ** 2 + p.pz[rows] ** 2) / beam
        if spectrum.variable is Variable.X_E:
            x = p.e[rows] / beam
        elif spectrum.variable is Variable.XI:
            x = -np.log(x_p)
        return x, np.where(x_p >= spectrum.least_x_p, weights, 0)


def sums_of(record: Record, bookings: tuple[Booking, ...]) -> list[Reals]:
    """For each booking, the sums of w and w^2 in its bins, then the weight that normalises them.

    The sums of several records add.
    """
    if not bookings:
        return []
    particles, sums = _Particles(record), []
    for booking in bookings:
        x, w = particles.entries(booking.spectrum)
        if booking.spectrum.variable is Variable.COUNT:
            in_bins = [[w.sum()], [w @ w]]
        else:
            row = np.searchsorted(booking.x, x, "right")
            in_bins = [np.bincount(row, v, len(booking.x) + 1)[1:-1].tolist() for v in (w, w * w)]
        total = record.weights[:, 0].sum() if booking.spectrum.ids else w.sum()
        sums.append(np.array([*in_bins[0], *in_bins[1], total]))
    return sums


def density(booking: Booking, sums: Reals) -> Points:
    edges = np.array(booking.x)
    low, high = edges[:-1], edges[1:]
    weight, squares = sums[:-1].reshape(2, -1)
    points = Points(
        low, high, (low + high) / 2, weight / (high - low), np.sqrt(squares) / (high - low)
    )
    return points.scaled(1 / (sums[-1] or 1))


def yoda_text(booking: Booking, sums: Reals) -> str:
    p, symbol = density(booking, sums), booking.spectrum.variable.value
    half = (p.high - p.low) / 2
    rows = np.column_stack([p.x, half, half, p.value, p.error, p.error]).tolist()
    lines = [
        f"BEGIN YODA_SCATTER2D_V2 {booking.path}",
        f"Path: {booking.path}",
        f"Title: {booking.spectrum.name}",
        "Type: Scatter2D",
        *((f"XLabel: ${symbol}$", f"YLabel: $dn/d{symbol}$") if symbol else ()),
        "---",
        *("\t".join(f"{number:.12e}" for number in row) for row in rows),
        "END YODA_SCATTER2D_V2",
    ]
    return "\n".join(lines) + "\n\n"
