"""Delphes reads our events."""

import json
from pathlib import Path

import pytest
from hepmc_text import read_events

HERE = Path(__file__).parent
DIGITS = 1e-6  # its trees hold single precision
K0S = 310


@pytest.fixture
def delphes(shell_with):
    pytest.importorskip("pythia8mc")
    return shell_with("delphes")


def read_tree(delphes, name, source):
    """Its events, which must be those of the HepMC3 file `source`."""
    found = json.loads(delphes.run(f"python '{HERE}/dump_delphes.py' {name}").stdout)
    assert found
    for theirs, ours in zip(found, read_events(delphes.folder / source), strict=True):
        assert theirs["cross_section"] == pytest.approx(ours.cross_section, rel=DIGITS)
        assert theirs["weight"] == pytest.approx(ours.weights[0], rel=DIGITS)
        assert theirs["weights"] == pytest.approx(ours.weights, rel=DIGITS)
        for p, q in zip(sorted(theirs["final"]), sorted(ours.final), strict=True):
            assert p == pytest.approx(q, rel=DIGITS)
    return found


def test_the_recipe_of_the_manual(delphes):
    delphes.follow("docs/rivet-and-delphes.md", "Delphes")
    events = read_tree(delphes, "idea.root", "hadrons.hepmc.gz")
    assert any(K0S in event["ids"] for event in events)
    assert sum(len(event["flavours"]) >= 2 for event in events) > len(events) / 2


@pytest.mark.parametrize(
    ("reader", "name", "flags"),
    [
        ("DelphesHepMC3", "a.hepmc", "--hadronize"),
        ("DelphesLHEF", "a.lhe", "--hadronize"),
        ("DelphesLHEF", "a.lhe", "--weighted --isr"),
    ],
)
def test_cross_section_weights_and_particles(delphes, reader, name, flags):
    command = "ktmerge run --events 50 --flavours b --max-partons 3 --normalisation-error 0.02"
    outputs = f"--weights mur=2,alpha-s=0.13 -o {name} -o same.hepmc.gz --json"
    result = json.loads(delphes.run(f"{command} {flags} {outputs}").stdout)
    delphes.run(f'{reader} "$CONDA_PREFIX/cards/delphes_card_IDEA.tcl" a.root {name}')
    events = read_tree(delphes, "a.root", "same.hepmc.gz")
    assert len(events) == 50
    assert events[0]["cross_section"] == pytest.approx(result["normalisation_pb"], rel=DIGITS)
    if reader == "DelphesHepMC3":
        assert sum(5 in event["flavours"] for event in events) > 40
