"""Identified particles in a record, and the fit to them. tests/peers has Rivet as the oracle."""

import json
import sys

import numpy as np
import pytest

from ktmerge import BadInput, Record

for _name in ("matplotlib", "scipy"):
    pytest.importorskip(_name)

from ktmerge.companion import identified, lep, measurements, tune  # noqa: E402
from ktmerge.companion.identified import Booking, Spectrum, Variable  # noqa: E402

QUICK = ["--max-partons=3", "--normalisation-error=0.05"]
KAONS = f"{identified.PDG}/d03-x01-y03"


@pytest.fixture
def record():
    """Beams of 10 GeV. A B* gives a B, and that a D; a diquark and a string are no hadrons."""
    rows = [  # id, mother, energy, momentum
        *[(5101, 0, 9, 9), (92, 1, 9, 9), (523, 2, 9.5, 8), (521, 3, 9, 7), (22, 3, 0.5, 0.5)],
        *[(-421, 4, 5, 4.5), (9010221, 2, 2, 1), (9000211, 2, 2, 1), (221, 2, 1.1, 0.9)],
        *[(-5122, 0, 6, 2), (-221, 1, 1.3, 1.2), (9010221, 0, 2, 1)],
    ]
    code, mother, energy, momentum = np.array(rows).T
    zeros = np.zeros(len(rows))
    return Record.from_columns(
        particle_offsets=[0, 9, 12],
        weights=[1.0, 3.0],
        beam_energy=np.full((2, 2), 10.0),
        **{"id": code, "status": zeros + 2, "first_mother": mother},
        **{"e": energy, "px": zeros, "py": momentum, "pz": zeros},
    )


@pytest.mark.parametrize(
    "spectrum, edges, values, errors",
    [
        (Spectrum("", (9010221,)), (0, 1), [1], [10**0.5 / 4]),
        (Spectrum("", (421, 521), Variable.X_P), (0.4, 0.5, 1), [2.5, 0.5], [2.5, 0.5]),
        (Spectrum("", (221,), Variable.X_E, 0.1), (0.1, 0.2), [7.5], [7.5]),
        (Spectrum("", (22,), Variable.XI), (0, 2.9, 3), [0, 2.5], [0, 2.5]),
        (Spectrum("", (), Variable.X_E), (0.5, 0.8, 0.92, 1), [2.5, 0.25 / 0.12, 0], None),
    ],
)
def test_spectra_of_a_known_record(record, spectrum, edges, values, errors):
    booking = Booking("/a", spectrum, edges)
    (whole,) = identified.sums_of(record, (booking,))
    parts = [identified.sums_of(record[event], (booking,))[0] for event in range(2)]
    np.testing.assert_allclose(sum(parts), whole)
    found = identified.density(booking, whole)
    np.testing.assert_allclose([found.value, found.error], [values, errors or values])


def write_tables(folder, tables):
    for path, rows in tables.items():
        body = "".join(f"{x} {half} {half} {y} {error} {error}\n" for x, half, y, error in rows)
        block = (
            f"YODA_SCATTER2D_V2 /REF/{path}\nPath: /REF/{path}\n---\n{body}END YODA_SCATTER2D_V2"
        )
        (folder / f"{path.partition('/')[0]}.yoda").write_text(f"BEGIN {block}\n")


def test_the_ratios_of_the_pdg_are_not_taken_for_its_yields(tmp_path):
    write_tables(tmp_path, {KAONS.replace("/", "_RATIOS/"): [(91, 0.5, 0.13, 0.01)]})
    assert not measurements.load_identified(tmp_path)
    write_tables(tmp_path, {KAONS: [(91, 0, 2.2, 0.1)]})
    (found,) = measurements.load_identified(tmp_path)
    assert (found.table.observable, found.points.area()) == ("K+", 2.2)


def test_the_fit_finds_the_strings_that_made_the_data_and_needs_no_pythia(
    tmp_path, capsys, monkeypatch
):
    monkeypatch.setitem(sys.modules, "pythia8mc", None)
    monkeypatch.delitem(sys.modules, "ktmerge.companion.pythia", raising=False)
    # Its error is too large to have a say.
    thrust = {f"{measurements.DELPHI}/d11-x01-y01": [(0.05, 0.05, 8, 100)]}
    write_tables(tmp_path, thrust | {KAONS: [(91, 0.5, 1, 0.01)]})
    common = ["--data", str(tmp_path), "--processes=1", "--json", "--quiet", "-n", "4000"]
    truth = ["--", *QUICK, "--strange-suppression=0.3"]
    with pytest.raises(ModuleNotFoundError):
        lep.main([*common, "--models=ktmerge,monash"])
    lep.main([*common, "-o", str(tmp_path / "lep"), "--tune=none", *truth])
    yields = json.loads(capsys.readouterr().out)["yields"]["K+"]
    assert set(yields) == {"data", "error", "ktmerge", "ckkw", "apacic"}
    kaons = yields["ktmerge"]
    write_tables(tmp_path, {KAONS: [(91, 0.5, kaons, 0.01)]})
    fixed = {"alpha-s": 0.118, "shower-cutoff": 1, "StringZ:aLund": 0.68, "lund-b": 0.98}
    fixed |= {"lund-sigma": 0.335, "wide-pt-share": 0.01}
    box = [f"--range={name}={value},{value}" for name, value in fixed.items()]
    box += ["--range=strange-suppression=0.2,0.45", "--points=6"]
    with pytest.raises(BadInput, match="no side strange-suppression that reaches"):
        tune.main([*common, *box, "--hold=strange-suppression=0.5"])
    tune.main([*common, "-o", str(tmp_path / "tune"), *box, "--", *QUICK])
    found = json.loads(capsys.readouterr().out)["parameters"]
    # The yield of 2.8 has an error of 0.03 in a sample, and rises by 5 for a unit of the parameter.
    assert found["strange-suppression"] == pytest.approx(0.3, abs=4 * 0.03 * 1.2 / 5)
    assert found["StringZ:aLund"] == found["lund-a"] == 0.68
