"""Whole runs with hadrons: their files, their histograms and the bindings agree."""

import json

import numpy as np
import pytest

import ktmerge
from ktmerge.companion.yoda import read_histograms

QUICK = "--max-partons 3 --normalisation-error 0.05 --quiet"
DETECTOR = "--hadronize --isr --energy 240 --crossing-angle 0.03 --vertex-spread 0.01,2.5e-5,0.6"


@pytest.mark.parametrize("record", ["full", "final"])
def test_hepmc3s_own_reader_finds_the_events_of_the_bindings(shell, record):
    pyhepmc = pytest.importorskip("pyhepmc")
    shell.run(f"ktmerge run {QUICK} {DETECTOR} --record {record} -n 40")
    path = shell.folder / "hadrons.hepmc.gz"
    ours = ktmerge.Generator(card=path).take_record(40).particles
    with pyhepmc.open(path) as file:
        events = list(file)  # they own the vertices
    particles = [particle for event in events for particle in event.particles]
    assert [(p.pid, p.status) for p in particles] == list(zip(ours.id, ours.status, strict=True))
    made = ours.vertex > 0
    theirs = [list(p.production_vertex.position) for p in particles if p.status != 4]
    assert np.allclose(theirs, np.stack([ours.x, ours.y, ours.z, ours.t], 1)[made], 1e-7, 0)
    final = ktmerge.generate(card=path).particles
    assert np.array_equal(np.sort(final.px), np.sort(ours.px[ours.status == 1]))


def test_a_file_makes_itself_again(shell):
    flags = "--stable 310 --decay-cylinder 20,30 --lund-b 1.2 --min-jets 3 --jet-level hadrons"
    shell.run(f"ktmerge run {QUICK} {DETECTOR} {flags} --weights mur=2 -n 50 -o a.hepmc.gz")
    shell.run("ktmerge run a.hepmc.gz -o b.hepmc.gz && cmp a.hepmc.gz b.hepmc.gz")


@pytest.mark.parametrize("ending", ["hepmc", "lhe", "h5"])
def test_analyse_gives_the_histograms_of_the_run(shell, ending):
    shell.run(f"ktmerge run {QUICK} {DETECTOR} -n 200 -o a.{ending} --histograms run.yoda")
    shell.run(f"ktmerge analyse a.{ending} --histograms file.yoda")
    run, file = (read_histograms(shell.folder / name) for name in ("run.yoda", "file.yoda"))
    assert run.keys() == file.keys() and any(h.charged for h in run.values())
    for path, ours in run.items():
        assert np.allclose(ours.points.value, file[path].points.value), path
        assert file[path].mean == pytest.approx(ours.mean, rel=1e-6, nan_ok=True), path


def test_cuts_and_histograms_are_in_the_frame_of_the_collision(shell):
    """At 240 GeV the photons from the beams have much of the energy, and must not count."""
    run = f"ktmerge run {QUICK} --hadronize --isr --energy 240 -n 300 -o none --json"
    run += " --min-jets 2 --jet-max-cos-theta 0.8 --jet-level hadrons --max-ctau 0"
    results = [
        json.loads(shell.run(f"{run} --crossing-angle {angle} --histograms {angle}.yoda").stdout)
        for angle in (0, 0.3)
    ]
    error = np.hypot(*(result["error_pb"] for result in results))
    assert abs(results[0]["cross_section_pb"] - results[1]["cross_section_pb"]) < 4 * error
    level, crossed = (read_histograms(shell.folder / f"{angle}.yoda") for angle in (0, 0.3))
    for path, a in level.items():
        if a.observable in ("one_minus_thrust", "c_parameter", "heavy_jet_mass"):
            b = crossed[path]
            assert abs(a.mean - b.mean) < 4 * np.hypot(a.mean_error, b.mean_error), path


def test_compare_counts_the_jets_of_hadrons(shell):
    command = f"ktmerge compare {QUICK} --tune lep --scheme ckkw,ckkw-cmw -n 500 --report none"
    shell.run(f"{command} --hadronize --histograms compare.yoda")
    same = "--tune lep --scheme ckkw --weights ckkw-cmw -n 500 -o none"
    shell.run(f"ktmerge run {QUICK} {same} --hadronize --histograms run.yoda")
    run, compared = (read_histograms(shell.folder / n) for n in ("run.yoda", "compare.yoda"))
    assert run.keys() == compared.keys() and any(h.charged for h in run.values())
    assert all(np.allclose(h.points.value, compared[path].points.value) for path, h in run.items())


def test_every_output_on_many_threads_fits_in_200_mb(shell):
    outputs = " ".join(f"-o a.{e}" for e in ("hepmc", "hepmc.zst", "lhe", "h5"))
    run = f"ktmerge run {QUICK} --hadronize -n 9000 --threads 4 {outputs} --histograms a.yoda"
    peak = "import resource as r; print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"
    script = f"import os; assert not os.system('{run} >&2'); {peak}"
    assert int(shell.run(f'python -c "{script}" && rm a.*').stdout) < 200e6 / 1024
