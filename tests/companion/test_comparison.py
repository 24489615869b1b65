"""Our histograms against data: lep, its chi-square, and the tune's fit."""

import gzip
import json

import numpy as np
import pytest

from ktmerge import BadInput, read

for _name in ("matplotlib", "scipy"):
    pytest.importorskip(_name)

from ktmerge.companion import lep, measurements, samples, tune, yoda  # noqa: E402
from ktmerge.companion.yoda_file import Column, read_objects  # noqa: E402

THRUST = f"/REF/{measurements.DELPHI}/d11-x01-y01"


def scatter(path, edges, values, errors):
    halves = np.diff(edges) / 2
    rows = np.column_stack([edges[:-1] + halves, halves, halves, values, errors, errors])
    body = "".join("\t".join(map(str, row)) + "\n" for row in rows)
    return f"BEGIN YODA_SCATTER2D_V2 {path}\nPath: {path}\n---\n{body}END YODA_SCATTER2D_V2\n"


def test_a_yoda_reader_finds_what_the_events_hold(sample):
    found = {table.path: table for table in read_objects(sample / "partons.yoda")}
    events = read(sample / "partons.hepmc")
    p, weights = events.particles, events.weights[:, 1]
    x_p = 2 * np.sqrt(p.px**2 + p.py**2 + p.pz**2) / 91.1876
    counts, _ = np.histogram(
        x_p.round(9), 100, (0, 1), weights=np.repeat(weights, np.diff(p.offsets))
    )
    sums = found["/ktmerge/x_p[mur=2]"].column(Column.SUM_W)[1:-1]
    np.testing.assert_allclose(sums, counts / weights.sum(), rtol=1e-7)
    assert found["/_EVTCOUNT"].column(Column.ENTRIES) == 2500
    for path in ("/_XSEC", "/ktmerge/cross_section_pb"):
        assert found[path].column(Column.VALUE) == events.summary.cross_section_pb
    assert not any("charged" in path for path in found)


def test_rates_add_to_one_and_have_binomial_errors(sample):
    found = yoda.read_histograms(sample / "hadrons.yoda")
    for algorithm in ("durham", "cambridge"):
        rates = [found[f"/ktmerge/{algorithm}_r{n}"].points for n in range(2, 7)]
        np.testing.assert_allclose(sum(r.value for r in rates), 1)
        binomial = np.sqrt(np.abs(rates[0].value * (1 - rates[0].value)) / 2500)
        np.testing.assert_allclose(rates[0].error, binomial, rtol=0.05, atol=1e-6)
    assert list(found["/ktmerge/charged_x_p"].variations) == ["mur=2", "mur=0.5"]


def test_both_kinds_of_data_file_give_the_same_points(tmp_path):
    estimate = (
        f"BEGIN YODA_ESTIMATE1D_V3 {THRUST}\nPath: {THRUST}\n---\nEdges(A1): [0, 0.1, 0.5]\n"
        'ErrorLabels: ["stat", "sys"]\nnan --- --- --- ---\n8 -0.3 0.3 -0.4 0.4\n'
        "0.5 -0.1 0.1 --- ---\nnan --- --- --- ---\nEND YODA_ESTIMATE1D_V3\n"
    )
    old = scatter(THRUST, np.array([0, 0.1, 0.5]), [8, 0.5], [0.5, 0.1])
    files = {
        f"{measurements.DELPHI}.yoda": old.replace("\n", "\r\n").encode("utf-16"),
        "DELPHI_1996_I424112.yoda.gz": gzip.compress(estimate.encode()),
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
        (found,), missing = measurements.load(tmp_path)
        assert found.table.observable == "one_minus_thrust" and len(missing) > 90
        np.testing.assert_allclose(found.booking().x, [0, 0.1, 0.5], atol=1e-12)
        np.testing.assert_allclose(found.tolerance(), np.hypot([0.5, 0.1], [0.4, 0.025]))
        (tmp_path / name).write_bytes(data[: len(data) // 4 * 2])
        with pytest.raises(BadInput, match=name):
            measurements.load(tmp_path)
        (tmp_path / name).unlink()


def test_every_published_table_is_found_and_normalised(lep_data):
    data, missing = measurements.load(lep_data)
    assert not missing
    partial = ("multiplicity", "log_inverse_x_p")  # a mean, and a part of the range
    for m in data:
        if yoda.is_rate(m.table.observable):
            assert m.points.value.max() <= 1.001, m.table
        elif m.table.energy == measurements.Z_POLE and m.table.observable not in partial:
            of_particles = m.table.observable.endswith(("x_p", "_in", "_out"))
            assert m.points.area() == pytest.approx(21 if of_particles else 1, rel=0.03), m.table


def test_lep_fits_data_made_from_our_own_model(sample, run_flags, tmp_path, capsys):
    pytest.importorskip("pythia8mc")
    ours = yoda.read_histograms(sample / "hadrons.yoda")["/ktmerge/charged_one_minus_thrust"].points
    values = ours.value[:20].reshape(10, 2).mean(axis=1)
    errors = np.linalg.norm(ours.error[:20].reshape(10, 2), axis=1) / 2
    text = scatter(THRUST, np.linspace(0, 0.2, 11), values, errors)
    (tmp_path / f"{measurements.DELPHI}.yoda").write_text(text)
    flags = ["--data", str(tmp_path), "-o", str(tmp_path / "out"), "-n", "2500", "--seed=8"]
    flags += ["--models=ktmerge,monash", "--processes=1", "--json"]
    run = [flag for flag in run_flags if not flag.startswith("--weights")]
    lep.main([*flags, "--", *run])
    first = json.loads(capsys.readouterr().out)
    row = first["groups"][0]
    assert row["bins"] == 10
    assert row["chi_square_per_bin"]["monash"] != row["chi_square_per_bin"]["ktmerge"]
    # Both sides have the same noise. These are the 1e-4 quantiles of ten degrees of freedom.
    chi_square = 10 * row["chi_square_per_bin"]["ktmerge"] / (2 * row["of_which_noise"]["ktmerge"])
    assert 0.89 < chi_square < 35.6
    written = (tmp_path / "out/ktmerge-91.2.yoda").stat().st_mtime_ns
    lep.main([*flags, "--resume", "--", *run])
    assert json.loads(capsys.readouterr().out) == first
    assert (tmp_path / "out/ktmerge-91.2.yoda").stat().st_mtime_ns == written


def test_pulls_have_the_errors_of_the_data_the_floor_and_the_sample(sample):
    histogram = yoda.read_histograms(sample / "hadrons.yoda")["/ktmerge/charged_major"]
    edges = np.linspace(0.1, 0.3, 6)
    values = 1.1 * histogram.points.value[10:30].reshape(5, 4).mean(axis=1)
    points = yoda.Points(edges[:-1], edges[1:], edges[:-1] + 0.02, values, 0.12 * values)
    table = measurements.Table(measurements.DELPHI, 12, 1, "major", 91.2, "")
    measurement = measurements.Measurement(table, points)
    assert measurement.describes(histogram)
    # The events have equal weights, so a bin with n of them has the relative error 1 / sqrt(n).
    noise = 1 / np.sqrt(2500 * 0.04 * values / 1.1)
    expected = -0.1 / np.hypot(1.1 * 0.13, noise)
    np.testing.assert_allclose(measurement.pulls(histogram), expected, rtol=2e-3)


@pytest.mark.parametrize("separate", [0, 2])
def test_the_response_surface_finds_a_known_minimum(separate):
    rng = np.random.default_rng(2)
    points, truth = rng.random((40, 3)), np.array([0.3, 0.6, 0.8])
    linear, curvature = rng.normal(size=(3, 60)), rng.normal(size=(3, 60))
    pulls = (points - truth) @ linear + (points - truth) ** 2 @ curvature
    surface = tune.Surface.through(points, pulls + 0.01 * rng.normal(size=pulls.shape), separate)
    np.testing.assert_allclose(surface.minimum(points[:4]), truth, atol=0.005)
    grid = np.stack(np.meshgrid(np.linspace(0, 1, 101), [0.4], np.linspace(0, 1, 101)), -1)
    grid = grid.reshape(-1, 3)
    lowest = grid[np.argmin((surface.pulls(grid) ** 2).sum(axis=1))]
    np.testing.assert_allclose(surface.minimum(points[:4], {1: 0.4}), lowest, atol=0.01)


def test_lep_passes_on_the_warnings_of_its_runs(ktmerge, tmp_path):
    text = scatter(THRUST, np.linspace(0, 0.2, 3), np.ones(2), np.ones(2))
    (tmp_path / f"{measurements.DELPHI}.yoda").write_text(text)
    flags = ["--data=.", "-n", "50", "--models=ckkw", "--processes=1", "--json"]
    done = ktmerge("lep", *flags, "--", "--max-partons=2", "--y-ini=0.01", cwd=tmp_path)
    assert any("% of the Born one" in warning for warning in json.loads(done.stdout)["warnings"])


def test_flags_of_hadrons_pass_to_samples_of_partons_too(tmp_path):
    flags = ("--max-partons=3", "--normalisation-error=0.05", "--lund-a=0.3")
    job = samples.Job(samples.Sample(flags, None, 91.2, 20, 1), (), (), tmp_path / "a.yoda")
    (found,) = samples.histograms_of([job], 1, False)
    assert found["/ktmerge/x_p"].level == "partons"


@pytest.mark.parametrize(
    "flags, cause",
    [(("-o", "a.lhe"), "--output"), (("--weights=mur=2",), "weights"), (("a", "b"), "one card")],
)
def test_a_sample_refuses_what_it_cannot_heed(tmp_path, flags, cause):
    flags += ("--max-partons=2",)
    job = samples.Job(samples.Sample(flags, 300, 91.2, 20, 1), (), (), tmp_path / "a.yoda")
    with pytest.raises(BadInput, match=cause):
        list(samples.histograms_of([job], 1, False))
