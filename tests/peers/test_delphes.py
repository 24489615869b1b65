"""Delphes reads our events."""

import json
from pathlib import Path

import pytest
from hepmc_text import read_events

from ktmerge import write

HERE = Path(__file__).parent
DIGITS = 1e-6  # its trees hold single precision
B_EVENTS = 500
QUICK = "--flavours b --max-partons 4 --normalisation-error 0.02"
IDEA = '"$CONDA_PREFIX/cards/delphes_card_IDEA.tcl"'


@pytest.fixture
def delphes(shell_with):
    return shell_with("delphes")


def dump(delphes, name, keys=""):
    return json.loads(delphes.run(f"python '{HERE}/dump_delphes.py' {name} {keys}").stdout)


def displaced_share(events):
    """Of the tracks, those that miss the beam line by more than three errors."""
    tracks = [track for event in events for track in event["impact"]]
    return sum(abs(d0) > 3 * error for d0, error in tracks) / len(tracks)


def read_tree(delphes, name, source):
    """Its events, which must be those of the HepMC3 file `source`."""
    found = dump(delphes, name)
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
    events = read_tree(delphes, "idea.root", "fcc-ee-240.hepmc.gz")
    assert displaced_share(events) > 0.1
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
    delphes.run(f"{reader} {IDEA} a.root {name}")
    events = read_tree(delphes, "a.root", "same.hepmc.gz")
    assert len(events) == 50
    assert events[0]["cross_section"] == pytest.approx(result["normalisation_pb"], rel=DIGITS)
    if reader == "DelphesHepMC3":
        assert sum(5 in event["flavours"] for event in events) > 40


def test_b_events_have_as_many_displaced_tracks_as_pythias(delphes):
    """Each share has an error of 2% of itself."""
    for name in ("pythia8mc", "awkward"):
        pytest.importorskip(name)
    from ktmerge.companion import pythia

    b_quarks = (pythia.decays_up_to(300), "23:onMode = off", "23:onIfAny = 5")
    write(delphes.folder / "pythia.hepmc", pythia.generate_record(91.2, B_EVENTS, b_quarks, seed=1))
    run = f"ktmerge run {QUICK} --events {B_EVENTS}"
    delphes.run(f"{run} --hadronize --energy 91.2 -o full.hepmc")
    delphes.run(f"{run} examples/cards/fcc-ee-91.yaml --record final -o final.hepmc")
    # Delphes takes long to start.
    delphes.run(f"cat pythia.hepmc full.hepmc final.hepmc | DelphesHepMC3 {IDEA} all.root")
    events = dump(delphes, "all.root", "impact")
    assert len(events) == 3 * B_EVENTS
    theirs, *ours = (displaced_share(events[i * B_EVENTS :][:B_EVENTS]) for i in range(3))
    print(f"displaced tracks: {theirs:.1%} of Pythia's, {ours[0]:.1%} and {ours[1]:.1%} of ours")
    assert theirs > 0.25  # without vertices it is 0.003
    assert ours == pytest.approx([theirs, theirs], rel=0.1)
