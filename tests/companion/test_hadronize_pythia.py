"""--hadronizer pythia."""

import filecmp
import re

import numpy as np
import pytest

for _name in ("pythia8mc", "awkward"):
    pytest.importorskip(_name)

from ktmerge import Error, Generator, Hadronizer, read_record  # noqa: E402
from ktmerge.companion import pythia  # noqa: E402

QUICK = ["--max-partons=3", "--normalisation-error=0.05"]


def test_runs_on_any_threads_and_in_shards_give_the_same_events(ktmerge, tmp_path):
    run = ["run", *QUICK, "--hadronize", "--pythia=111:mayDecay = off", "--events=300"]
    ktmerge(*run, "--threads=2", "-o", "whole.hepmc", cwd=tmp_path)
    ktmerge(*run, "--threads=1", "--shard=2/3", "-o", "part.hepmc", cwd=tmp_path)
    whole, part = (read_record(tmp_path / name) for name in ("whole.hepmc", "part.hepmc"))
    np.testing.assert_array_equal(part.particles.e, whole[100:200].particles.e)
    assert set(whole.particles.status[whole.particles.id == 111]) == {1}


def test_the_command_passes_lines_on_and_keeps_stdout_clean(ktmerge, tmp_path):
    ktmerge("run", *QUICK, "--events=20", "-o", "p.lhe", cwd=tmp_path)
    lines = ["--pythia=Print:quiet = off", "--pythia=HadronLevel:Decay = off"]
    result = ktmerge("hadronize", "p.lhe", *lines, "-o", "-", "-o", "a.lhe", cwd=tmp_path)
    (tmp_path / "b.lhe").write_text(result.stdout)
    assert filecmp.cmp(tmp_path / "a.lhe", tmp_path / "b.lhe", shallow=False)
    assert "PYTHIA" in result.stderr and "# hadronized: Pythia 8.3" in result.stdout
    assert 113 in read_record(tmp_path / "a.lhe").particles.id
    refusal = ktmerge("hadronize", "p.lhe", "--pythia=StringZ:nothing = 1", status=2, cwd=tmp_path)
    assert "StringZ:nothing" in refusal.stderr


def test_the_defaults_that_the_help_names_are_pythias(ktmerge):
    text = " ".join(ktmerge("hadronize", "--help").stdout.split())
    named = re.findall(r"\(Pythia's (\S+)\)\. \[[^]]*default: ([\d.]+)\]", text)
    assert len(named) == text.count("(Pythia's ") >= 19
    settings = pythia.started(("ProcessLevel:all = off",)).settings
    assert {name: float(value) for name, value in named} == {n: settings.parm(n) for n, _ in named}


def test_copies_of_particles_leave_the_final_state_whole():
    partons = Generator(max_partons=3, normalisation_error=0.05).take_record(100)
    lines = ["HadronLevel:BoseEinstein = on"]
    p = Hadronizer(pythia=lines).apply(partons).particles
    energies = np.add.reduceat(p.e * (p.status == 1), p.offsets[:-1])
    np.testing.assert_allclose(energies, 91.1876, atol=1e-4)
    daughter_of_itself = p.id == p.id[np.repeat(p.offsets[:-1], p.counts) + p.first_mother - 1]
    assert not np.any(daughter_of_itself & (np.abs(p.id) == 211))


def test_an_event_that_fails_is_tried_again_until_it_is_hopeless():
    tried = []

    def attempt(indices, number):
        tried.append(indices)
        return [np.zeros(int(number >= {1: 2, 2: 99}.get(index, 0))) for index in indices]

    assert list(map(len, pythia.with_retries(4, attempt))) == [1, 1, 0, 1]
    assert tried == [[0, 1, 2, 3], [1, 2], [1, 2], *[[2]] * 17]


def test_a_hopeless_event_fails_the_work():
    partons = Generator(flavours="b", max_partons=2, normalisation_error=0.05).take_record(3)
    # No b hadron is then light enough.
    heavy = [f"{code}:m0 = 80" for code in (511, 521, 531, 513, 523, 533)]
    with pytest.raises(Error, match="event 1: Pythia failed on it at every try"):
        Hadronizer(pythia=heavy, diquark_suppression=0).apply(partons)
