"""The event record in Python: views, building, and what each format keeps."""

import dataclasses
import gc
import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ktmerge
from ktmerge import BadInput, Beam, Record, RunInfo
from ktmerge._library import program

DATA = Path(__file__).parents[1] / "io" / "data"
QUICK = {"max_partons": 3, "normalisation_error": 0.05, "threads": 1}
RUN = RunInfo(beams=(Beam(13, 50), Beam(-13, 50)), cross_section_pb=1, error_pb=0.1)
# mu- mu+ -> Z -> B+ B-, and B+ -> K+ gamma after a proper time of 0.5 mm/c.
DECAY = {
    "particle_offsets": [0, 7],
    "id": [13, -13, 23, 521, -521, 321, 22],
    "status": [4, 4, 2, 2, 1, 1, 1],
    "first_mother": [0, 0, 1, 3, 3, 4, 4],
    "last_mother": [0, 0, 2, 0, 0, 0, 0],
    "e": [50, 50, 100, 50, 50, 100 / 3, 50 / 3],
    "px": [0, 0, 0, 40, -40, 80 / 3, 40 / 3],
    "py": [0] * 7,
    "pz": [50, -50, 0, 0, 0, 0, 0],
    "x": [0, 0, 0, 0, 0, 2 / 3, 2 / 3],
    "t": [0, 0, 0, 0, 0, 5 / 6, 5 / 6],
}
LHE = """<LesHouchesEvents version="3.0">
<init>
2212 2212 6500 6500 0 0 0 0 -4 1
2 0.1 2 7
</init>
<event>
6 7 2 91 0.0078125 0.118
2 -1 0 0 501 0 0 0 50 50 0 0 -1
-2 -1 0 0 0 501 0 0 -50 50 0 0 1
23 2 1 2 0 0 0 0 0 100 100 0 0
15 1 3 3 0 0 30 0 40 50 0 0.087 1
-15 1 3 0 0 0 -30 0 -40 50 0 0.33333333333333331 -1
22 1 {} 0 0 0 0 1 1 0 0 9
</event>
</LesHouchesEvents>
"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(params=["a.lhe.gz", "a.h5"])
def les_houches(request):
    try:
        ktmerge.Writer(request.param, RUN).close()
    except BadInput as error:
        assert "without HDF5" in str(error)
        pytest.skip("this build has no HDF5")
    Path(request.param).unlink()
    return request.param


def columns_of(particles):
    return {field.name: getattr(particles, field.name) for field in dataclasses.fields(particles)}


def lhe_record(mothers="2 1"):
    Path("in.lhe").write_text(LHE.format(mothers))
    return ktmerge.read_record("in.lhe")


def test_arrays_are_the_librarys_memory_and_outlive_everything():
    with ktmerge.Generator(**QUICK) as generator:
        record = generator.take_record(3000)
    for name, array in columns_of(record.particles).items():
        lent = getattr(record._raw, "particle_offsets" if name == "offsets" else name)
        assert np.shares_memory(array, np.ctypeslib.as_array(lent, array.shape))
        assert not array.flags.owndata and not array.flags.writeable
    energy, status = record.particles.e, record.particles.status
    del record, generator, array, lent
    gc.collect()
    ktmerge.Generator(energy=200, **QUICK).take_record(3000)
    assert energy[status == 1].sum() == pytest.approx(3000 * 91.1876)


def test_awkward_shares_the_memory_and_keeps_positions_apart_from_momenta():
    pytest.importorskip("awkward")
    pytest.importorskip("vector")
    particles = Record.from_columns(**DECAY).particles
    array = particles.to_awkward()
    assert np.shares_memory(array.layout.content["vx"].data, particles.x)
    assert array.pt[0, 3] == 40 and array.vx[0, 5] == 2 / 3 and array.status[0, 0] == 4


def test_a_generator_gives_what_the_hepmc_file_of_the_run_holds():
    settings = {"energy": 240, "isr": True, "beam_spread": 0.01, "weights": "mur=2", **QUICK}
    events = ktmerge.generate(300, output="run.hepmc", **settings)
    made, read = ktmerge.Generator(**settings).take_record(300), ktmerge.read_record("run.hepmc")
    for name, column in made._columns.items():
        assert_allclose(read._columns[name], column, rtol=1e-11, err_msg=name)
    assert set(made.particles.status) == {1, 4, 22, 23} and made.run == read.run
    assert_array_equal(
        np.sort(made.particles.e[made.particles.status == 1]), np.sort(events.particles.e)
    )
    assert ktmerge.write("copy.hepmc", made) == ()
    copy = ktmerge.read("copy.hepmc")
    for name, column in columns_of(events.particles).items():
        assert_array_equal(getattr(copy.particles, name), column)
    assert_array_equal(copy.hard.px, events.hard.px)


@pytest.mark.parametrize("name", ["a.hepmc", "a.lhe"])
def test_a_copy_of_our_file_keeps_its_card_and_summary(name):
    ktmerge.generate(100, output=name, weights="mur=2", **QUICK)
    with ktmerge.Reader(name) as reader, ktmerge.Writer("b" + name, reader.run) as writer:
        for record in reader.records(size=50):
            writer.write(record)
    assert writer.warnings == () and ktmerge.Reader("b" + name).card == reader.card
    assert ktmerge.read("b" + name).summary == ktmerge.read(name).summary
    np.testing.assert_equal(*(ktmerge.read_record(n)._columns for n in (name, "b" + name)))


def test_building_derives_vertices_masses_and_lifetimes():
    record = Record.from_columns(RUN, [{(0, "note"): "a\nb", (4, "tag"): 7}], **DECAY)
    particles = record.particles
    assert list(particles.vertex) == [0, 0, 1, 2, 2, 3, 3] and list(record.mothers(0, 3)) == [1, 2]
    assert list(particles.end_vertex) == [1, 1, 2, 3, 0, 0, 0] and record.mothers(0, 1).size == 0
    assert list(record.vertices.x) == [0, 0, 2 / 3] and particles.mass[3] == 30
    assert_allclose(particles.lifetime, [0, 0, 0, 0.5, 0, 0, 0])
    assert ktmerge.write("a.hepmc.zst", record) == ()
    read = ktmerge.read_record("a.hepmc.zst")
    np.testing.assert_equal(columns_of(read.particles), columns_of(particles))
    assert {(0, "note"): "a\nb", (4, "tag"): "7"}.items() <= read.attributes(0).items()
    assert read.run == RUN


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"first_mother": [0, 0, 1, 3, 3, 4, 8]}, "particle 7 has the mother 8"),
        ({"first_mother": [0, 0, 1, 3, 3, 4, -1]}, "particle 7 has the mother -1"),
        ({"first_mother": [0, 0, 1, 4, 3, 4, 4]}, "particle 4 is among its own mothers"),
        ({"x": [0, 0, 0, 0, 0, 1, 2]}, "particle 7 is made at another position"),
        ({"py": [0, np.nan, 0, 0, 0, 0, 0]}, "'py' is nan for particle 2"),
        ({"py": [0] * 6}, r"py has the shape \(6,\), not \(7,\)"),
        ({"py": None}, "px, py and pz are needed"),
        ({"py": "abc"}, "not an array of numbers"),
        ({"id": [2**32] * 7}, "whole numbers of 32 bits"),
        ({"particle_offsets": [0, 9, 7]}, "never fall"),
        ({"particle_offsets": None}, "needs particle_offsets"),
        ({"weights": [[1, 2]]}, "2 weights, but the run names 1"),
        ({"mother": [0] * 7}, "no column mother"),
        ({"vertex_x": [0]}, "vertex_x needs vertex_offsets"),
        ({"vertex_offsets": [0, 1], "vertex": [2] * 7, "end_vertex": [0] * 7}, "has 1 vertices"),
        ({"vertex_offsets": [0, 1], "vertex": [1] * 7, "end_vertex": [0] * 7}, "do not end in"),
        ({"length_unit": [1000]}, "its units are"),
        ({"attributes": [{(0, "a b"): ""}]}, "has a blank"),
        ({"attribute_offsets": [0, 2], "attribute_text": [48, 0]}, "three C strings"),
    ],
)
def test_a_bad_event_is_refused_by_name(change, words):
    with pytest.raises(BadInput, match=words):
        Record.from_columns(**{**DECAY, **change})


def test_selecting_and_replacing():
    record = ktmerge.read_record(DATA / "odd-graphs.hepmc")
    assert list(record[record.number != -1].number) == [7, 2**31 - 1, 0] and len(record[:0]) == 0
    assert list(record[[2, 0]].particles.counts) == [4, 9]
    assert record[-1].attributes(0) == {(0, "empty_event"): "yes"}
    changed = record.replace(
        e=2 * record.particles.e,
        alpha_s=[0.2] * 4,
        colour=0 * record.particles.colour,
        vertex_x=record.vertices.x + 1,
    )
    ktmerge.write("a.hepmc", changed)
    read = ktmerge.read_record("a.hepmc")
    assert_allclose(read.particles.e, 2 * record.particles.e, rtol=1e-15)
    assert_allclose(read.vertices.x, record.vertices.x + 1, rtol=1e-15)
    assert list(read.alpha_s) == [0.2] * 4 and not read.particles.colour.any()
    with pytest.raises(BadInput, match="x follows from the vertices"):
        record.replace(x=record.particles.x)
    renamed = dataclasses.replace(record.run, weight_names=("Weight",))
    ktmerge.write("b.hepmc", record.replace(renamed, weights=record.weights[:, 0]))
    assert_array_equal(ktmerge.read_record("b.hepmc").weights, record.weights[:, :1])


def test_les_houches_gives_statuses_mothers_lifetimes_and_spins(les_houches):
    record = lhe_record()
    particles = record.particles
    assert list(particles.status) == [-1, -1, 2, 1, 1, 1] and record.alpha[0] == 1 / 128
    assert list(particles.first_mother) == [0, 0, 1, 3, 3, 1]
    assert list(particles.last_mother) == [0, 0, 2, 3, 3, 2]
    assert list(particles.lifetime[3:5]) == [0.087, 1 / 3] and list(particles.spin[:2]) == [-1, 1]
    (warning,) = ktmerge.write(les_houches, record)
    assert "such as signal_process_id" in warning
    copy = ktmerge.read_record(les_houches)
    np.testing.assert_equal(columns_of(copy.particles), columns_of(particles))
    assert copy.run.beams == record.run.beams and copy.run.cross_section_pb == 2
    assert ktmerge.write("a.hepmc", record) == ()
    expected = {**columns_of(particles), "status": np.array([4, 4, 2, 1, 1, 1])}
    np.testing.assert_equal(columns_of(ktmerge.read_record("a.hepmc").particles), expected)


def test_overlapping_mothers_stay_in_les_houches_and_warn_in_hepmc():
    record = lhe_record("1 1")
    assert list(record.mothers(0, 6)) == [1] and list(record.mothers(0, 3)) == [1, 2]
    ktmerge.write("a.lhe", record)
    assert ktmerge.read_record("a.lhe").particles.last_mother[5] == 1
    (warning,) = ktmerge.write("a.hepmc", record)
    assert "overlap are joined" in warning


def test_what_les_houches_cannot_hold_is_warned_of(les_houches):
    record = ktmerge.read_record(DATA / "odd-graphs.hepmc")
    with pytest.raises(BadInput, match="only HepMC holds an event without particles"):
        ktmerge.write(les_houches, record)
    assert not list(Path().iterdir())
    warnings = " ".join(ktmerge.write(les_houches, record[:3]))
    lost = ("event numbers", "positions", "become 3", "not adjacent", "no vertices", "GenPdfInfo")
    assert all(words in warnings for words in (*lost, "run's attributes"))
    assert ("tools" in warnings) == les_houches.endswith("h5")
    copy = ktmerge.read_record(les_houches)
    for name in ("id", "e", "px", "mass", "colour", "anticolour", "lifetime"):
        assert_array_equal(getattr(copy[0].particles, name), getattr(record[0].particles, name))
    assert list(copy[0].particles.status) == [-1, 1, 3, 3, 3, 2, 1, 3, -1]
    assert list(copy.mothers(0, 6)) == [4, 5] and list(copy.mothers(0, 4)) == [3]
    assert copy.run.weight_names[1:] == record.run.weight_names[1:]


def test_weights_become_pb_or_else_there_is_a_warning(les_houches):
    whole = ktmerge.read_record(DATA / "unit-weights.lhe")
    total = whole.run.cross_section_pb
    assert whole.weights[:, 0].mean() != pytest.approx(total)
    assert ktmerge.write(les_houches, whole) == ()
    assert ktmerge.read(les_houches).weights[:, 0].mean() == pytest.approx(total)
    with ktmerge.Writer("b.lhe", ktmerge.Reader(DATA / "unit-weights.lhe").run) as writer:
        writer.write(whole)
    assert "should be its cross section" in writer.warnings[0]
    with ktmerge.Reader(DATA / "foreign.hepmc") as reader:
        with ktmerge.Writer("c.lhe", dataclasses.replace(reader.run)) as writer:
            writer.write(reader.take_record(9))
        assert "39000 pb, but the final one is 40000 pb" in writer.warnings[-1]


def test_a_writer_guards_its_file():
    record = Record.from_columns(**DECAY)
    with pytest.raises(BadInput, match="need the run's beams"):
        ktmerge.write("a.lhe", record)
    with pytest.raises(BadInput, match="1 weights, but the run of a.hepmc names 2"):  # noqa: RUF043
        ktmerge.Writer("a.hepmc", RunInfo(("a", "b"))).write(record)
    with pytest.raises(BadInput, match="ktmerge's own"):
        ktmerge.Writer("a.hepmc", RunInfo(attributes={"ktmerge_sample": ""}))
    with pytest.raises(BadInput, match="take_record"):
        ktmerge.write("a.hepmc", ktmerge.read(DATA / "foreign.lhe"))
    with pytest.raises(KeyError), ktmerge.Writer("a.hepmc", RUN) as writer:
        raise KeyError
    assert not list(Path().iterdir())
    with pytest.raises(BadInput, match="closed"):
        writer.write(record)
    ktmerge.write("a.hepmc", record)
    with pytest.raises(BadInput, match="exists"):
        ktmerge.write("a.hepmc", record)


def test_a_parent_may_come_later_and_unread_run_lines_warn():
    text = (DATA / "foreign.hepmc").read_text().replace("P 4 3 ", "P 4 5 ")
    Path("a").write_text(text.replace("E 1 2 5", "E 1 3 5").replace("E 2 ", "A note again\nE 2 "))
    record = ktmerge.read_record("a")
    assert list(record.mothers(0, 4)) == [5] and list(record.mothers(0, 5)) == [3]
    (warning,) = record.warnings
    assert "after its first event" in warning and record.run.attributes == {"note": "any text"}
    Path("b").write_text(
        (DATA / "foreign.hepmc").read_text().replace("E 2 ", "A note any text\nE 2 ")
    )
    assert ktmerge.read_record("b").warnings == ()
    Path("c").write_text((DATA / "foreign.hepmc").read_text().replace("A note", "Z note"))
    assert "such as 'Z note any text'" in ktmerge.read_record("c").warnings[0]


def test_hepmc2_gives_its_graph_and_attributes():
    record = ktmerge.read_record(DATA / "foreign.hepmc2")[0]
    assert list(record.particles.id) == [2, -2, 11, -11, 23] and record.particles.e[4] == 90
    assert list(record.mothers(0, 1)) == [5] and list(record.mothers(0, 5)) == [3, 4]
    assert record.attributes(0) == {
        (0, "random_states"): "12345 678",
        (0, "GenCrossSection"): "3.9e+04 9.0e+02 -1 -1 3.9e+04 9.0e+02 3.9e+04 9.0e+02",
        (0, "GenPdfInfo"): "-11 11 1 1 90 1 1 0 0",
        (0, "signal_process_vertex"): "-1",
        (-1, "weights"): "1.0e+00",
    }


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("foreign.hepmc", "[1,2] @", "[1,6] @", "17: in event 1, particle 6 comes into vertex -1"),
        ("foreign.hepmc", "[1,2]\n", "[1,-2]\n", "particle -2 comes into.*after 1 whole event"),
        ("foreign.hepmc", "[1,2]\n", "[1,x]\n", "cannot read the line 'V -1 0"),
        ("foreign.hepmc", "[1,2]\n", "[1,2] @ 1 nan 2 3\n", "cannot read the line 'V"),
        ("foreign.hepmc", "V -1 0 [1,2]\n", "", "comes from vertex -1, which is missing"),
        ("foreign.hepmc", "[1,2]\n", "[1]\nV -1 0 [2]\n", "vertex -1 is given twice"),
        ("foreign.hepmc", "V -1 0 [1,2] @", "V -2 0 [2]\nV -1 0 [1,2] @", "2 ends both in"),
        ("foreign.hepmc", "P 4 3 ", "P 4 9 ", "particle 4 has the parent 9"),
        ("foreign.hepmc", "P 4 3 ", "P 4 -2147483647 ", "has the parent -2147483647"),
        ("foreign.hepmc", "E 1 2 5", "E 1 1 5", "more vertices than the 1"),
        ("foreign.hepmc", "E 1 2 5", "E 1 2000000000 5", "2000000000 vertices are announced"),
        ("foreign.hepmc", "MEV CM", "MEV INCH", "unit of length is 'INCH'"),
        ("foreign.hepmc2", "0 0 -2 0\n", "0 0 -7 0\n", "ends in vertex -7, which is missing"),
        ("foreign.hepmc2", "V -2 ", "V -1 ", "two vertices have the barcode -1"),
        ("in.lhe", "15 1 3 3", "15 1 3 7", "particle 4 has the mother 7"),
        ("in.lhe", "15 1 3 3", "15 1 4 4", "particle 4 is among its own mothers"),
    ],
)
def test_a_bad_graph_is_an_error_but_leaves_the_final_state(name, old, new, words):
    lhe_record()
    good = Path(name) if name == "in.lhe" else DATA / name
    assert old in good.read_text()
    Path("bad").write_text(good.read_text().replace(old, new, 1))
    with pytest.raises(BadInput, match=words):
        ktmerge.read_record("bad")
    events = ktmerge.read("bad")
    assert_array_equal(events.particles.px, ktmerge.read(good).particles.px)
    assert "only the final state is read" in events.warnings[0]
    result = subprocess.run(
        [program(), "analyse", "bad", "--json"], capture_output=True, check=True
    )
    assert json.loads(result.stdout)["events"] == len(events) and b"in event" in result.stderr
