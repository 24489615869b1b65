"""Files of hadrons in the programs that people read them with, and through `merge`."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

np = pytest.importorskip("numpy")

ROOT = Path(__file__).parents[2]
PROGRAM = os.environ.get("KTMERGE", str(ROOT / "build" / "ktmerge"))
EVENTS = 64
RUN = ["run", "--hadronize", f"--events={EVENTS}", "--max-partons=3", "--normalisation-error=0.1"]
RUN += ["--threads=1", "--weights=mur=2"]
MACHINE = ["--vertex-spread=0.006,0.00002,0.4", "--crossing-angle=0.03", "--isr", "--flavours=b"]
KINDS = {"plain": [], "machine": MACHINE, "final": [*MACHINE, "--record=final"]}
NAMES = ["a.h5", "a.hepmc", "a.hepmc.gz", "a.hepmc.zst", "a.lhe"]

pytestmark = pytest.mark.skipif(
    b"built without HDF5" in Path(PROGRAM).read_bytes(), reason="ktmerge was built without HDF5"
)


def ktmerge(*arguments, cwd):
    command = [PROGRAM, *map(str, arguments), "--json", "--quiet"]
    return json.loads(subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE).stdout)


def outputs(names):
    return [f"--output={name}" for name in names]


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    made = {kind: tmp_path_factory.mktemp(kind) for kind in KINDS}
    for kind, folder in made.items():
        report = ktmerge(*RUN, *KINDS[kind], *outputs(NAMES), cwd=folder)
        assert not [text for text in report["warnings"] if "a." in text]
    return made


def tables_of(path):
    """For each event: its row, its particles and its vertices, as dicts of columns."""
    with pytest.importorskip("h5py").File(path) as file:
        events, particles, vertices = (
            {name: column[:] for name, column in file[table].items()}
            for table in ("events", "particles", "vertices")
        )

    def split(table, counts):
        ends = np.cumsum(counts)
        return [
            {k: v[e - n : e] for k, v in table.items()} for n, e in zip(counts, ends, strict=True)
        ]

    rows = [{name: column[i] for name, column in events.items()} for i in range(EVENTS)]
    parts = split(particles, events["particle_count"]), split(vertices, events["vertex_count"])
    return list(zip(rows, *parts, strict=True))


def stacked(table, *names):
    return np.stack([table[name] for name in names], axis=1)


def assert_equal_in_12_digits(got, expected):
    np.testing.assert_allclose(got, expected, rtol=6e-12, atol=0)


@pytest.mark.parametrize("kind", KINDS)
def test_h5py_finds_what_pyhepmc_finds(folders, kind, capfd):
    with pytest.importorskip("pyhepmc").open(folders[kind] / "a.hepmc") as file:
        events = list(file)
    displaced = 0
    for event, (row, ours, vertices) in zip(events, tables_of(folders[kind] / "a.h5"), strict=True):
        assert event.event_number == row["number"]
        assert_equal_in_12_digits(list(event.weights), row["weights"])
        assert_equal_in_12_digits(list(event.event_pos()), row["origin"])
        theirs = event.numpy.particles
        assert list(theirs.pid) == list(ours["id"]) and list(theirs.status) == list(ours["status"])
        assert_equal_in_12_digits(
            np.stack([theirs.px, theirs.py, theirs.pz, theirs.e, theirs.generated_mass], axis=1),
            stacked(ours, "px", "py", "pz", "e", "mass"),
        )
        positions = stacked(vertices, "x", "y", "z", "t")
        assert_equal_in_12_digits([list(v.position) for v in event.vertices], positions)
        displaced += np.sum(np.linalg.norm(positions - row["origin"], axis=1) > 0.1)
        for i, particle in enumerate(event.particles):
            made, ends = particle.production_vertex, particle.end_vertex
            assert (-made.id if made else 0) == ours["vertex"][i]
            assert (-ends.id if ends else 0) == ours["end_vertex"][i]
            mothers = [mother.id for mother in particle.parents] or [0]
            assert (min(mothers), max(mothers)) == (ours["first_mother"][i], ours["last_mother"][i])
            if ours["colour"][i]:
                assert particle.attributes["flow1"].astype(int) == ours["colour"][i]
    assert displaced > EVENTS
    assert capfd.readouterr() == ("", "")


def test_hepmc_has_no_idle_vertex_line_and_none_that_inherits(folders):
    lines = {
        kind: re.findall(r"^V .*", (folders[kind] / "a.hepmc").read_text(), re.MULTILINE)
        for kind in ("plain", "machine")
    }
    assert lines["plain"] and all("@" in line or "," in line for line in lines["plain"])
    vertices = sum(row["vertex_count"] for row, _, _ in tables_of(folders["machine"] / "a.h5"))
    assert sum("@" in line for line in lines["machine"]) == vertices


@pytest.mark.parametrize(("name", "program"), [("a.hepmc.gz", "gzip"), ("a.hepmc.zst", "zstd")])
def test_compressed_text_is_the_same_and_about_half_as_large(folders, name, program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    packed, text = folders["machine"] / name, (folders["machine"] / "a.hepmc").read_bytes()
    assert subprocess.run([program, "-dc", packed], check=True, capture_output=True).stdout == text
    assert packed.stat().st_size < 0.55 * len(text)


@pytest.mark.parametrize("kind", KINDS)
def test_pylhe_finds_the_beams_and_the_final_state(folders, kind):
    events = pytest.importorskip("pylhe").LHEFile.fromfile(str(folders[kind] / "a.lhe")).events
    for event, (_, ours, _) in zip(events, tables_of(folders[kind] / "a.h5"), strict=True):
        rows = np.array([[p.id, p.px, p.py, p.pz, p.e, p.m] for p in event.particles])
        kept = np.isin(ours["status"], [1, 4])
        assert_equal_in_12_digits(rows, stacked(ours, "id", "px", "py", "pz", "e", "mass")[kept])
        links = [(p.status, p.mother1, p.mother2) for p in event.particles]
        assert links == [(-1, 0, 0)] * 2 + [(1, 1, 2)] * (len(rows) - 2)
        np.testing.assert_allclose(rows[:2, 1:5].sum(0), rows[2:, 1:5].sum(0), atol=1e-9 * 91)


def test_pythia_reads_the_final_state(folders):
    pythia = pytest.importorskip("pythia8mc").Pythia("", False)
    settings = ["Print:quiet = on", "Beams:frameType = 4", "PDF:lepton = off"]
    for setting in (
        *settings,
        f"Beams:LHEF = {folders['plain'] / 'a.lhe'}",
        "PartonLevel:all = off",
    ):
        assert pythia.readString(setting)
    assert pythia.init()
    for _, ours, _ in tables_of(folders["plain"] / "a.h5"):
        assert pythia.next()
        read = [p.id() for p in pythia.process if p.isFinal()]
        assert read == list(ours["id"][ours["status"] == 1])


def test_the_example_of_the_manual(folders, monkeypatch):
    pytest.importorskip("awkward")
    section = (ROOT / "docs" / "formats.md").read_text().split("## HDF5 of hadrons")[1]
    monkeypatch.chdir(folders["machine"])
    names = {}
    exec(section.split("```python\n")[1].split("```")[0].replace("hadrons.h5", "a.h5"), names)
    with pytest.importorskip("pyhepmc").open("a.hepmc") as file:
        events = list(file)
    radii = [
        p.production_vertex.position.perp() for e in events for p in e.particles if p.status == 1
    ]
    np.testing.assert_allclose(names["ak"].flatten(names["radius"]), radii, rtol=1e-10)


def without_trailer(path):
    """The sums of a merged file differ by their rounding."""
    return re.split(rb"A 0 ktmerge_summary|<ktmerge_summary>", path.read_bytes())[0]


def assert_same_columns(path, expected, check):
    for event, other in zip(tables_of(path), tables_of(expected), strict=True):
        for table, other_table in zip(event, other, strict=True):
            check(np.hstack(list(table.values())), np.hstack(list(other_table.values())))


@pytest.mark.parametrize("kind", ["machine", "final"])
def test_merge_keeps_the_history_in_and_between_formats(folders, kind, tmp_path):
    whole, endings = folders[kind], ["h5", "hepmc.zst", "lhe"]
    for shard in (1, 2, 3):
        names = [f"{shard}.{ending}" for ending in endings]
        ktmerge(*RUN, *KINDS[kind], f"--shard={shard}/3", *outputs(names), cwd=tmp_path)
    for ending in endings:
        shards = [f"{shard}.{ending}" for shard in (3, 1, 2)]
        names = outputs(["a.h5", "a.hepmc", "a.lhe"])
        report = ktmerge("merge", *shards, *names, "--force", cwd=tmp_path)
        assert without_trailer(tmp_path / "a.lhe") == without_trailer(whole / "a.lhe")
        assert any("only the final state" in text for text in report["warnings"]) == (
            ending == "lhe"
        )
        if ending == "lhe":
            assert [row["number"] for row, _, _ in tables_of(tmp_path / "a.h5")] == [*range(EVENTS)]
            continue
        assert without_trailer(tmp_path / "a.hepmc") == without_trailer(whole / "a.hepmc")
        check = np.testing.assert_array_equal if ending == "h5" else assert_equal_in_12_digits
        assert_same_columns(tmp_path / "a.h5", whole / "a.h5", check)


def histograms_of(path, folder):
    assert ktmerge("analyse", path, "--force", cwd=folder)["events"] == EVENTS
    text = (folder / "histograms.yoda").read_text()
    lines = text[text.index("BEGIN YODA_HISTO1D") :].splitlines()
    return [float(word) for line in lines if line[:1].isdigit() for word in line.split()]


def rewrite(source, copy):
    """As a user's script might: contiguous, with other types."""
    h5py = pytest.importorskip("h5py")

    def add(name, item):
        if isinstance(item, h5py.Dataset):
            values = item[()]
            is_text = item.dtype.kind == "S" and item.shape == ()
            wide = {"i": ">i8", "f": ">f8"}.get(item.dtype.kind)
            new[name] = values.decode() if is_text else np.asarray(values, dtype=wide)

    with h5py.File(source) as old, h5py.File(copy, "w") as new:
        old.visititems(add)


def test_analyse_reads_every_format_alike(folders, tmp_path):
    rewrite(folders["machine"] / "a.h5", tmp_path / "copy.h5")
    expected = histograms_of(folders["final"] / "a.hepmc", tmp_path)
    for path in [*(folders["machine"] / name for name in NAMES), tmp_path / "copy.h5"]:
        np.testing.assert_allclose(histograms_of(path, tmp_path), expected, rtol=1e-6, atol=1e-9)


def replace(file, name, values):
    del file[name]
    if values is not None:
        file[name] = values


DAMAGE = {
    "has columns of version 2": lambda f: replace(f, "ktmerge_columns", 2),
    "ktmerge_columns is no number": lambda f: replace(f, "ktmerge_columns", "one"),
    "no readable ktmerge_sample": lambda f: replace(f, "ktmerge_sample", None),
    "no readable column vertices/t": lambda f: replace(f, "vertices/t", None),
    "particles/py has 5 by 1": lambda f: f["particles/py"].resize((5,)),
    "events/weights has 64 by 3": lambda f: replace(f, "events/weights", np.ones((EVENTS, 3))),
    "not finite": lambda f: f["particles/e"].__setitem__(-1, np.nan),
    "number of rows out of range": lambda f: f["events/vertex_count"].__setitem__(9, -1),
    "hard_count out of range": lambda f: f["events/hard_count"].__setitem__(9, 99),
    "cut off after 63 whole": lambda f: f["events/particle_count"].__setitem__(-1, 9999),
    "more rows of particles": lambda f: f["events/particle_count"].__setitem__(-1, 2),
    "has the vertex 777": lambda f: f["particles/vertex"].__setitem__(5, 777),
    "do not end in its vertex": lambda f: f["particles/first_mother"].__setitem__(5, -3),
    "tools are not 3 texts": lambda f: f.__setitem__("tools", ["a", "b"]),
    "three texts for each": lambda f: (
        replace(f, "attributes/text", np.frombuffer(b"0\0name", np.int8)),
        f["events/attribute_bytes"].__setitem__(3, 6),
    ),
}


@pytest.mark.parametrize("words", DAMAGE)
def test_merge_names_the_damage_in_hdf5(folders, words, tmp_path):
    shutil.copy(folders["plain"] / "a.h5", tmp_path)
    with pytest.importorskip("h5py").File(tmp_path / "a.h5", "r+") as file:
        DAMAGE[words](file)
    command = [PROGRAM, "merge", "a.h5", "-o", "b.hepmc"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert result.returncode == 2 and words in result.stderr, result.stderr
    assert os.listdir(tmp_path) == ["a.h5"]
