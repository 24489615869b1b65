"""The agreement with LEP data that docs/validation.md reports, on a small sample."""

import json

import pytest

for _name in ("pythia8mc", "awkward", "matplotlib"):
    pytest.importorskip(_name)

from ktmerge.companion import lep, measurements  # noqa: E402

# The mean and the standard deviation over the seeds 1 to 5. With alpha_s = 0.125 in place of the
# tune's 0.117, each chi-square is above 6.
CHI_SQUARE = {
    measurements.PAPER_GROUP: (1.11, 0.12),
    "DELPHI, seven more": (0.54, 0.07),
    "OPAL Durham, 91.2 GeV": (0.75, 0.17),  # not fitted
}
MULTIPLICITY = -0.0151, 0.0018


def test_the_tuned_model_describes_the_z_pole(lep_data, tmp_path, capsys):
    (tmp_path / "data").mkdir()
    for source in (measurements.DELPHI, measurements.JADE_OPAL):
        (tmp_path / f"data/{source}.yoda").symlink_to(lep_data.resolve() / f"{source}.yoda")
    flags = ["--data", str(tmp_path / "data"), "-o", str(tmp_path / "out"), "--json", "--seed=6"]
    lep.main([*flags, "--events=20k", "--z-pole-only", "--models=ktmerge"])
    result = json.loads(capsys.readouterr().out)
    found = {row["name"]: row["chi_square_per_bin"]["ktmerge"] for row in result["groups"]}
    for name, (mean, spread) in CHI_SQUARE.items():
        assert found[name] == pytest.approx(mean, abs=4 * spread), name
    multiplicity = result["largest_deviation"]["charged_multiplicity"]["ktmerge"]
    assert multiplicity == pytest.approx(MULTIPLICITY[0], abs=4 * MULTIPLICITY[1])
