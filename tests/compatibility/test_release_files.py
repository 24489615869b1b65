"""What each release wrote still opens, merges and resumes, with what that release said of it."""

import json
import re
from pathlib import Path

import inventory
import numpy as np
import probe
import pytest
from release import differences, each

import ktmerge

# Sums of stored numbers differ only by their rounding; text holds 12 digits, and YODA 7.
ROUNDING, TEXT, YODA = 1e-13, 1e-10, 2e-6

pytestmark = pytest.mark.usefixtures("files")


def for_each(part):
    entries = each(lambda release: release.json("results.json")[part])
    return pytest.mark.parametrize(("release", "entry"), entries, indirect=["release"], ids=str)


def histograms_in(name):
    """By path, the numbers in the rows of each histogram; read without ktmerge."""
    pattern = r"^BEGIN YODA_HISTO1D\S* (.*?)\n.*?^# xlow.*?\n(.*?)^END"
    found = re.findall(pattern, Path(name).read_text(), re.M | re.S)
    return {path: np.array(rows.split(), float) for path, rows in found}


def expect_histograms(name, expected):
    ours, theirs = histograms_in(name), histograms_in(expected)
    assert len(theirs) > 20
    for path, rows in theirs.items():
        np.testing.assert_allclose(ours[path], rows, rtol=YODA, atol=1e-9, err_msg=path)


@for_each("contents")
def test_an_event_file_opens_whole(entry, results, skip_unless_possible):
    skip_unless_possible(entry)
    assert differences(probe.contents_of(entry), results["contents"][entry], ROUNDING) == []
    assert ktmerge.read(entry).warnings == ()


def test_les_houches_text_is_read_as_it_stands():
    """The text itself is the reference here, and not the release's reader."""
    events = ktmerge.read("formats/a.lhe")
    blocks = re.findall(r"<event>\n(.*?)</event>", Path("formats/a.lhe").read_text(), re.S)
    assert len(events) == len(blocks) > 0
    for i, block in enumerate(blocks):
        lines = [line.split() for line in block.splitlines()]
        px = [float(line[6]) for line in lines[3 : 1 + int(lines[0][0])]]
        assert events.particles.px[slice(*events.particles.offsets[i : i + 2])].tolist() == px
        assert events.weights[i].tolist() == [float(w[-2]) for w in lines if w[0] == "<wgt"]


@for_each("commands")
def test_a_command_on_the_files_gives_what_it_gave(entry, results, today):
    assert differences(today.ktmerge(entry), results["commands"][entry], TEXT) == []


@pytest.mark.parametrize("ending", ["lhe", "lhe.zst", "hepmc.gz", "h5"])
def test_shards_merge(ending, results, today, skip_unless_possible):
    skip_unless_possible(f"a.{ending}")
    inputs = f"shards/2.{ending} shards/1.{ending} shards/1.yoda shards/2.yoda"
    result = today.ktmerge(f"merge {inputs} -o all.{ending} --histograms=all.yoda")
    assert differences(result, json.loads(Path("shards/merged.json").read_text()), TEXT) == []
    expected = dict(results["contents"]["shards/merged.lhe"])
    del expected["hard"]  # which only HepMC holds
    assert differences(probe.contents_of(f"all.{ending}"), expected, TEXT) == []
    expect_histograms("all.yoda", "shards/merged.yoda")


def test_split_files_join(today):
    parts = sorted(map(str, Path("split").iterdir()))
    assert today.ktmerge(f"merge {' '.join(reversed(parts))} -o all.lhe")["events"] == 10
    energies = np.concatenate([ktmerge.read(part).particles.e for part in parts])
    np.testing.assert_array_equal(ktmerge.read("all.lhe").particles.e, energies)


@pytest.mark.parametrize("folder", ["formats", "hadrons"])
def test_histograms_open_whole_and_are_those_of_the_events(folder, today):
    today.ktmerge(f"merge {folder}/a.yoda --histograms=copy.yoda")
    expect_histograms("copy.yoda", f"{folder}/a.yoda")
    today.ktmerge(f"analyse {folder}/a.hepmc.gz --histograms=again.yoda")
    expect_histograms("again.yoda", f"{folder}/a.yoda")


def test_histograms_plot(today, skip_unless_possible):
    skip_unless_possible("plot")
    today.run("ktmerge", "plot", "shards/merged.yoda", "hadrons/a.yoda", "--only=major")
    assert "major.png" in Path("plots/index.html").read_text()
    assert Path("plots/major.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("card", ["inputs/unusual.yaml", "formats/a.hepmc.zst"])
def test_a_card_or_an_event_file_gives_its_settings(card, today):
    assert today.ktmerge(f"run {card} --threads=1 -o again.lhe")["events"] == 8
    theirs = inventory.settings_in(Path("formats/a.lhe"))
    if card.endswith(".yaml"):  # the other keys have today's defaults
        given = [key.lower().replace("_", "-") for key in inventory.keys_in(Path(card))]
        theirs = {key: theirs[key] for key in given if key in theirs}
    assert len(theirs) > 10
    assert differences(inventory.settings_in(Path("again.lhe")), theirs, 0) == []


def test_a_finished_run_is_left_alone(results, today):
    before = Path("shards/1.lhe").read_bytes()
    assert today.ktmerge(f"{results['finished']} --resume", cwd="shards")["events"] == 3
    assert Path("shards/1.lhe").read_bytes() == before


@for_each("killed")
@pytest.mark.parametrize("cause", ["kill", "full disk"])
def test_a_killed_run_keeps_its_events(entry, cause, results, today, skip_unless_possible):
    """Whether it goes on or is closed depends on the physics: tests/output checks which."""
    killed = results["killed"][entry]
    skip_unless_possible(killed["command"])
    if cause == "full disk":  # after which release 0.1.0 removed its empty files
        for path in Path(entry).iterdir():
            if not path.stat().st_size:
                path.unlink()
    outcome = today.attempt(*today.command(f"{killed['command']} --resume"), cwd=entry)
    closed = outcome.returncode == 2 and any(Path(entry).glob("*.rest.yaml"))
    assert outcome.returncode == 0 or closed, outcome.stderr
    for name, saved in killed["saved"].items():
        events = ktmerge.read(Path(entry, name))
        assert events.summary.events == len(events) >= saved["events"]
        with ktmerge.Reader(Path(entry, name)) as reader:
            assert differences(probe.sums_of(reader.take(saved["events"])), saved, ROUNDING) == []
