"""What release 0.1.0 wrote still opens, merges and resumes.

The archive is that release's own output, with the flags RUN and those of each test. The killed runs
were ended at a known byte by a limit on the size of files, and hold the files that SIGKILL leaves.
`merged.*` is that release's merger of the shards.
"""

import json
import subprocess
import tarfile
from pathlib import Path

import numpy as np
import pytest

from ktmerge import read
from ktmerge._library import program

RUN = ["run", "--threads=1", "--max-partons=3", "--normalisation-error=0.05", "--weights=mur=2"]
HAS_HDF5 = b"built without HDF5" not in Path(program()).read_bytes()
needs_hdf5 = pytest.mark.skipif(not HAS_HDF5, reason="ktmerge was built without HDF5")
ENDINGS = ["lhe", "lhe.zst", "hepmc.gz", pytest.param("h5", marks=needs_hdf5)]


@pytest.fixture
def enter(tmp_path, monkeypatch):
    """Unpacks a folder of the archive, and works there."""

    def unpack(folder):
        monkeypatch.chdir(tmp_path)
        with tarfile.open(Path(__file__).parent / "releases/0.1.0/files.tar.xz") as archive:
            for member in archive:
                if member.name.startswith(f"{folder}/"):
                    Path(Path(member.name).name).write_bytes(archive.extractfile(member).read())

    return unpack


def ktmerge(*arguments):
    result = subprocess.run([program(), *arguments, "--json"], capture_output=True, check=False)
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def written_events(name):
    """The weights and the particles' px of the whole events in Les Houches text."""
    events = []
    for block in Path(name).read_text().split("</event>")[:-1]:
        lines = [line.split() for line in block.split("<event>\n")[1].splitlines()]
        weights = [float(line[-2]) for line in lines if line[0] == "<wgt"]
        events.append((weights, [float(line[6]) for line in lines[3 : 1 + int(lines[0][0])]]))
    return events


def expect_start(events, written):
    assert written and events.weight_names == ("matched", "mur=2") and events.warnings == ()
    offsets = events.particles.offsets
    for i, (weights, px) in enumerate(written):
        np.testing.assert_allclose(events.weights[i], weights, rtol=1e-10)
        np.testing.assert_allclose(events.particles.px[offsets[i] : offsets[i + 1]], px, rtol=1e-10)


@pytest.mark.parametrize("ending", ENDINGS)
def test_shards_open_and_merge(enter, ending):
    enter("shards")
    expect_start(read(f"2.{ending}"), written_events("2.lhe"))
    inputs = [f"2.{ending}", f"1.{ending}", "1.yoda", "2.yoda"]
    result = ktmerge("merge", *inputs, "-o", f"all.{ending}", "--histograms=all.yoda")
    expected = json.loads(Path("merged.json").read_text())
    assert result["events"] == expected["events"] == 6
    for ours, theirs in zip(result["by_weight"], expected["by_weight"], strict=True):
        assert ours["pb"] == pytest.approx(theirs["pb"], rel=1e-12)
    expect_start(read(f"all.{ending}"), written_events("merged.lhe"))


def test_an_old_shard_merges_with_one_that_repeats_the_other(enter):
    enter("shards")
    assert ktmerge("run", "2.hepmc.gz", "--threads=1", "-o", "again.lhe")["first_event"] == 3
    assert ktmerge("merge", "1.lhe", "again.lhe", "-o", "all.lhe")["events"] == 6
    expect_start(read("all.lhe"), written_events("1.lhe"))


def test_a_finished_run_is_left_alone(enter):
    enter("shards")
    before = Path("1.lhe").read_bytes()
    assert ktmerge(*RUN, "--events=6", "--shard=1/2", "-o", "1.lhe", "--resume")["events"] == 3
    assert Path("1.lhe").read_bytes() == before


@pytest.mark.parametrize(
    ("folder", "outputs", "flags"),
    [
        ("killed", ["a.lhe", "a.lhe.gz", "a.hepmc.zst"], ["--histograms=a.yoda"]),
        pytest.param("killed-hdf5", ["a.h5"], [], marks=needs_hdf5),
    ],
)
def test_a_killed_run_resumes(enter, folder, outputs, flags):
    enter("killed")
    saved = written_events("a.lhe.partial")[:6]
    enter(folder)
    flags = [*flags, *(f"--output={name}" for name in outputs), "--events=8180", "--shard=2/2"]
    result = ktmerge(*RUN, *flags, "--resume")
    assert (result["events_resumed"], result["events"]) == (6, 4090)
    for events in map(read, outputs):
        assert len(events) == 4090
        expect_start(events, saved)
        assert events.summary.cross_section_pb == result["cross_section_pb"]
        assert events.weights[:, 0].mean() == pytest.approx(result["normalisation_pb"], rel=0.01)
