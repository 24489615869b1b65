"""hadronize, and run --hadronize."""

import filecmp
import json
import os
import re
import signal
import subprocess
import time

import numpy as np
import pytest

from ktmerge import read
from ktmerge._library import program


def totals(particles):
    columns = (particles.e, particles.px, particles.py, particles.pz)
    return np.array([np.add.reduceat(c, particles.offsets[:-1]) for c in columns])


def test_hadrons_keep_momentum_weights_and_hard_partons(sample):
    partons, hadrons = read(sample / "partons.hepmc"), read(sample / "hadrons.hepmc")
    result = json.loads((sample / "result.json").read_text())
    assert (result["events"], result["failed"], len(hadrons)) == (2500, 0, 2500)
    assert result["cross_section_pb"] == partons.summary.cross_section_pb
    assert hadrons.weight_names == partons.weight_names
    np.testing.assert_array_equal(hadrons.weights, partons.weights)
    np.testing.assert_array_equal(hadrons.hard.e, partons.hard.e)
    np.testing.assert_allclose(totals(hadrons.particles), totals(partons.particles), atol=1e-4)
    stable = {11, 12, 13, 14, 16, 22, 130, 211, 321, 2112, 2212}
    assert set(np.abs(hadrons.particles.id)) == stable


def test_the_hepmc_library_reads_neutral_events(sample):
    pyhepmc, particle = pytest.importorskip("pyhepmc"), pytest.importorskip("particle")
    with pyhepmc.open(sample / "hadrons.hepmc") as file:
        for _, event in zip(range(50), file, strict=False):
            final = [p.pid for p in event.particles if p.status == 1]
            assert len(final) > 3
            assert sum(map(particle.pdgid.three_charge, final)) == 0


def test_one_step_on_two_processes_gives_the_same_bytes(ktmerge, sample, run_flags, tmp_path):
    outputs = ["-o", "a.hepmc", "--histograms=a.yoda", "--threads=2"]
    ktmerge("run", "--hadronize", *run_flags, *outputs, cwd=tmp_path)
    assert sorted(os.listdir(tmp_path)) == ["a.hepmc", "a.yoda"]
    assert filecmp.cmp(tmp_path / "a.hepmc", sample / "hadrons.hepmc", shallow=False)
    assert filecmp.cmp(tmp_path / "a.yoda", sample / "hadrons.yoda", shallow=False)


def test_failures_are_counted_and_flags_reach_pythia(ktmerge, sample, run_flags, tmp_path):
    text = ktmerge("run", *run_flags, "--events=200", "--isr", "--energy=240", "-o", "-").stdout
    head, tail = text.split("<event", 1)
    open_line = re.sub(r"\b501\b", "999", tail, count=1)
    (tmp_path / "a.lhe").write_text(f"{head}<event{open_line}")
    flags = ["-o", "b.hepmc", "--json", "--max-ctau=10", "--pythia=111:mayDecay = off"]
    result = ktmerge("hadronize", "a.lhe", *flags, "--processes=1", cwd=tmp_path)
    assert json.loads(result.stdout)["failed"] == 1
    assert "1 of 200 events failed" in json.loads(result.stdout)["warnings"][-1]
    partons, hadrons = read(tmp_path / "a.lhe"), read(tmp_path / "b.hepmc")
    np.testing.assert_array_equal(hadrons.weights, partons.weights[1:])
    expected = totals(partons.particles)[:, 1:]
    np.testing.assert_allclose(totals(hadrons.particles), expected, atol=1e-4)
    assert {111, 310} <= set(hadrons.particles.id)


def test_a_signal_leaves_a_closed_file(sample, run_flags, tmp_path):
    command = [program(), "run", "--hadronize", *run_flags, "--events=1G", "-q", "-o", "a.hepmc"]
    with subprocess.Popen(command, cwd=tmp_path) as run:
        partial = tmp_path / "a.hepmc.partial"
        while run.poll() is None and not (partial.exists() and partial.stat().st_size > 1e5):
            time.sleep(0.05)
        run.terminate()
        assert run.wait(timeout=200) == 128 + signal.SIGTERM
    hadrons = read(tmp_path / "a.hepmc")
    assert len(hadrons) == hadrons.summary.events > 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["hadronize", "absent.lhe"], "absent.lhe"),
        (["hadronize", "hadrons.hepmc"], "hadronized already"),
        (["hadronize", "partons.hepmc", "-o", "partons.hepmc", "--force"], "named twice"),
        (["hadronize", "partons.hepmc", "--pythia=StringZ:nothing = 1"], "StringZ:nothing"),
        (["run", "--hadronize", "--histograms=hadrons.yoda"], "exists"),
        (["run", "--hadronize", "--resume"], "--resume"),
    ],
)
def test_bad_input_is_refused_and_leaves_nothing(ktmerge, sample, arguments, words):
    before = sorted(os.listdir(sample))
    assert words in ktmerge(*arguments, status=2, cwd=sample).stderr
    assert sorted(os.listdir(sample)) == before


def test_without_python_it_says_how_to_install(ktmerge):
    environment = {**os.environ, "KTMERGE_PYTHON": "/nowhere/python"}
    assert "pip install" in ktmerge("plot", "a.yoda", status=1, env=environment).stderr
