"""The agreement with LEP data that docs/validation.md reports, on a small sample."""

import json

import numpy as np
import pytest

pytest.importorskip("matplotlib")

from ktmerge.companion import identified, lep, measurements
from ktmerge.companion.samples import Job, Sample, histograms_of

# The mean and the standard deviation over the seeds 1 to 10. With alpha_s = 0.125 in place of the
# tune's 0.1175, each chi-square is above 5.
CHI_SQUARE = {
    measurements.PAPER_GROUP: (1.12, 0.16),
    "DELPHI, seven more": (0.55, 0.08),
    "OPAL Durham, 91.2 GeV": (0.99, 0.12),  # not fitted
}
MULTIPLICITY = -0.0164, 0.002


def test_the_tuned_model_describes_the_z_pole(lep_data, tmp_path, capsys):
    (tmp_path / "data").mkdir()
    for source in (measurements.DELPHI, measurements.JADE_OPAL):
        (tmp_path / f"data/{source}.yoda").symlink_to(lep_data.resolve() / f"{source}.yoda")
    flags = ["--data", str(tmp_path / "data"), "-o", str(tmp_path / "out"), "--json", "--seed=11"]
    lep.main([*flags, "--events=20k", "--z-pole-only", "--models=ktmerge"])
    result = json.loads(capsys.readouterr().out)
    found = {row["name"]: row["chi_square_per_bin"]["ktmerge"] for row in result["groups"]}
    for name, (mean, spread) in CHI_SQUARE.items():
        assert found[name] == pytest.approx(mean, abs=4 * spread), name
    multiplicity = result["largest_deviation"]["charged_multiplicity"]["ktmerge"]
    assert multiplicity == pytest.approx(MULTIPLICITY[0], abs=4 * MULTIPLICITY[1])


# The same for the identified particles.
IDENTIFIED = {
    identified.YIELD_GROUP: (1.95, 0.14),
    identified.SPECTRUM_GROUP: (1.21, 0.06),
    identified.B_GROUP: (2.6, 0.5),
}


def test_the_tuned_strings_describe_identified_particles(shell_with, tmp_path):
    data = measurements.load_identified(shell_with("rivet").prefix / "share/Rivet")
    sample = Sample(("--tune=lep",), 300, measurements.Z_POLE, 20_000, 11)
    (found,) = histograms_of([Job.of(sample, data, tmp_path / "a.yoda")], 1, False)
    for name, (mean, spread) in IDENTIFIED.items():
        pulls = [m.pulls(found[m.table.path]) for m in data if m.table.group == name]
        assert np.mean(np.concatenate(pulls) ** 2) == pytest.approx(mean, abs=4 * spread), name
