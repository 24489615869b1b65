"""Resuming and merging what earlier versions really wrote. test_upgrade.c simulates more.

The archive is the output of release 0.1.0 (fdd15b6), and in `dev-lhe` of 0.1.0+dev (59bd8b1), with
the flags below. Shard 2 starts six events before the end of a batch, so a checkpoint follows those
six. A limit on the size of files ended each run in its next batch, and the files were then cut to
9000 bytes. `shards/other.yoda` is from `analyse`.
"""

import json
import re
import shlex
import subprocess
import tarfile
from pathlib import Path

import numpy as np
import pytest

from ktmerge import read, version
from ktmerge._library import program

RUN = "run --threads=1 --max-partons=3 --no-shower --normalisation-error=0.05"
KILLED = f"{RUN} --events=8180 --shard=2/2 --histograms=a.yoda --resume"
FIRST, SAVED, WANTED = 4090, 6, 4090
HAS_HDF5 = b"built without HDF5" not in Path(program()).read_bytes()
H5 = pytest.param("h5", marks=pytest.mark.skipif(not HAS_HDF5, reason="built without HDF5"))


@pytest.fixture
def enter(tmp_path, monkeypatch):
    """Unpacks a folder of the archive, and works there."""

    def unpack(folder):
        monkeypatch.chdir(tmp_path)
        with tarfile.open(Path(__file__).parent / "data/earlier-versions.tar.xz") as archive:
            for member in archive:
                if member.name.startswith(f"{folder}/"):
                    Path(Path(member.name).name).write_bytes(archive.extractfile(member).read())

    return unpack


def attempt(line):
    command = [program(), *shlex.split(line), "--json"]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def ktmerge(line, status=0):
    result = attempt(line)
    assert result.returncode == status, result.stderr
    return json.loads(result.stdout)


def stretches(result):
    return [(each["version"], each["first_event"], each["events"]) for each in result["versions"]]


def first_px(name):
    particles = read(name).particles
    return particles.px[particles.offsets[:-1]]


def stored_px(ending):
    """Of the first outgoing particle of each whole event that the killed run left."""
    if ending == "h5":
        rows, start, found = np.fromfile("a.h5.rows.partial"), 0, []
        while start + 3 <= len(rows) and (end := start + 11 + 13 * int(rows[start + 2])) <= len(
            rows
        ):
            found.append(rows[start + 11 + 2 * 13 + 6])
            start = end
        return found
    text = Path(f"a.{ending}.partial").read_text()
    if ending == "lhe":
        events = re.findall(r"<event>\n(.*?)</event>\n", text, re.S)
        return [float(event.splitlines()[3].split()[6]) for event in events]
    events = text.split("\nE ")[1:-1]
    return [float(re.search(r"^P 4 \S+ \S+ (\S+)", event, re.M)[1]) for event in events]


def counted_in(name):
    """The sum of weights and the entries of the event counter."""
    numbers = Path(name).read_text().partition("numEntries\n")[2].split()
    return float(numbers[0]), int(numbers[2])


def expect_sample(ending, stored, count):
    events, px = read(f"a.{ending}"), first_px(f"a.{ending}")
    assert len(stored) > SAVED
    assert px[: len(stored)].tolist() == stored
    assert len(set(px)) == events.summary.events == count
    assert counted_in("a.yoda") == (pytest.approx(events.weights.sum(), rel=1e-10), count)
    return events


@pytest.mark.parametrize("ending", ["lhe", "hepmc", H5])
def test_the_same_physics_goes_on(enter, ending):
    enter(f"same-{ending}")
    stored = stored_px(ending)
    text = Path(f"a.{ending}.partial").read_bytes() if ending != "h5" else b""
    result = ktmerge(f"{KILLED} --scheme=ckkw -o a.{ending}")
    kept = len(stored)
    assert stretches(result) == [("0.1.0", FIRST, kept), (version(), FIRST + kept, WANTED - kept)]
    weights = expect_sample(ending, stored, WANTED).weights[:, 0]
    assert (weights == weights[0]).mean() > 0.99
    assert Path(f"a.{ending}").read_bytes().startswith(text[: text.rfind(b"\nE ")][:8000])
    assert (
        f"made_by {version()} from event {FIRST + kept}".encode()
        in Path(f"a.{ending}").read_bytes()
    )
    assert f"# made by: {version()} from event {FIRST + kept}\n" in Path("a.yoda").read_text()

    fresh = ktmerge(f"{RUN} --scheme=ckkw --events=8180 -o fresh.{ending}")
    assert not set(first_px(f"fresh.{ending}")) & set(first_px(f"a.{ending}")[kept:])
    error = np.hypot(fresh["error_pb"], result["error_pb"])
    assert result["cross_section_pb"] == pytest.approx(fresh["cross_section_pb"], abs=4 * error)


@pytest.mark.parametrize("ending", ["lhe", H5])
def test_other_physics_is_closed(enter, ending):
    enter(f"other-{ending}")
    stored = stored_px(ending)
    checkpoint = Path(f"a.{ending}.checkpoint").read_bytes()
    result = ktmerge(f"{KILLED} -o a.{ending}", status=2)
    assert stretches(result) == [("0.1.0", FIRST, len(stored))]
    events = expect_sample(ending, stored, len(stored))
    assert events.summary.cross_section_pb == result["cross_section_pb"]
    assert version().encode() not in Path(f"a.{ending}").read_bytes() + Path("a.yoda").read_bytes()
    assert Path(f"a.{ending}.checkpoint").read_bytes() == checkpoint
    assert ktmerge(f"{KILLED} -o a.{ending}", status=2) == result | {"warnings": []}

    rest = ktmerge(result["remainder_command"].removeprefix("ktmerge "))
    assert len(read(f"a.rest.{ending}")) == rest["events"] == WANTED - len(stored)


def test_the_sources_between_the_releases_have_todays_physics(enter):
    enter("dev-lhe")
    result = ktmerge(f"{KILLED} -o a.lhe")
    assert [name for name, *_ in stretches(result)] == ["0.1.0+dev", version()]
    assert len(set(first_px("a.lhe"))) == WANTED


def test_shards_of_the_same_physics_join_without_sharing_random_numbers(enter):
    enter("shards")
    ktmerge(f"{RUN} --scheme=ckkw --events=20 --shard=2/2 -o 2.lhe --histograms=2.yoda")
    result = ktmerge("merge 2.lhe 1.lhe 1.yoda 2.yoda -o all.lhe -o all.yoda")
    assert stretches(result) == [("0.1.0", 0, 10), (version(), 10, 10)]
    px, weights = first_px("all.lhe"), read("all.lhe").weights[:, 0]
    assert px[:10].tolist() == first_px("1.lhe").tolist()
    assert len({*px, *first_px("2.lhe")}) == 30
    assert set(weights) == set(read("1.lhe").weights[:, 0])
    assert ktmerge("analyse 1.lhe 2.lhe --histograms=both.yoda")["warnings"] == []

    ktmerge("merge all.lhe -o none --histograms=filled.yoda")
    added, filled = (
        np.array(re.findall(r"^\d\S*\t\S+\t(\S+)\t\S+\t\S+\t\S+\t(\S+)$", text, re.M), float)
        for text in (Path("all.yoda").read_text(), Path("filled.yoda").read_text())
    )
    assert added[:, 1].sum() > 100
    np.testing.assert_array_equal(added[:, 1], filled[:, 1])
    np.testing.assert_allclose(added[:, 0], filled[:, 0], rtol=1e-3)


def test_shards_of_other_physics_are_refused_and_their_analyses_get_a_warning(enter):
    enter("shards")
    ktmerge(f"{RUN} --events=4 --shard=2/2 -o new.lhe")
    refusal = attempt("merge other.lhe new.lhe -o all.lhe")
    assert refusal.returncode == 2 and "less energy than their mass" in refusal.stderr
    assert not list(Path().glob("all*"))

    ktmerge("analyse new.lhe --histograms=new.yoda")
    assert ktmerge("merge other.yoda -o old.yoda")["warnings"] == []
    warnings = ktmerge("merge old.yoda new.yoda -o all.yoda")["warnings"]
    assert any("whose physics differs" in warning for warning in warnings)
    warnings = ktmerge("analyse other.lhe new.lhe --histograms=both.yoda")["warnings"]
    assert any("whose physics differs" in warning for warning in warnings)
