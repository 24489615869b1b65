"""Another program's HepMC3 file survives a read and a write whole. pyhepmc is the judge."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ktmerge
from ktmerge._library import _library_path

pyhepmc = pytest.importorskip("pyhepmc")

ROOT = Path(__file__).parents[2]
ODD = ROOT / "tests/io/data/odd-graphs.hepmc"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def bits(*numbers):
    return [float(number).hex() for number in numbers]


def numbers_of(particles):
    return sorted(particle.id for particle in particles)


def text_of(attribute):
    return attribute if isinstance(attribute, str) else attribute.astype(str)


def content_of(event):
    """All that pyhepmc holds. Its own == has a tolerance, and leaves much out."""
    data, run = pyhepmc.GenEventData(), event.run_info
    event.write_data(data)
    own_positions = [bits(*list(row)[1:]) for row in data.vertices]
    return {
        "event": (event.event_number, event.momentum_unit, event.length_unit),
        "origin": bits(*data.event_pos),
        "weights": (run.weight_names, bits(*event.weights)),
        "tools": [(tool.name, tool.version, tool.description) for tool in run.tools],
        "run attributes": {name: text_of(value) for name, value in run.attributes.items()},
        "attributes": sorted(
            zip(data.attribute_id, data.attribute_name, data.attribute_string, strict=True)
        ),
        "particles": [
            (p.id, p.pid, p.status, bits(*p.momentum, p.generated_mass)) for p in event.particles
        ],
        "vertices": sorted(
            (v.id, v.status, numbers_of(v.particles_in), numbers_of(v.particles_out), own)
            for v, own in zip(event.vertices, own_positions, strict=True)
        ),
    }


def events_in(path):
    with pyhepmc.open(path) as file:
        return list(file)


def expect_same_content(original, copy, count):
    first, second = ([content_of(e) for e in events_in(path)] for path in (original, copy))
    assert len(first) == len(second) == count
    for a, b in zip(first, second, strict=True):
        assert a == b


def expect_record_holds(record, events):
    """In GeV and mm, and with the positions that the library says are inherited."""
    for i, event in enumerate(events):
        gev = 1e-3 if event.momentum_unit == pyhepmc.Units.MEV else 1
        mm = 10 if event.length_unit == pyhepmc.Units.CM else 1
        ours = record[i].particles
        assert len(ours.id) == len(event.particles)
        for k, p in enumerate(event.particles):
            assert (ours.id[k], ours.status[k], ours.e[k]) == (p.pid, p.status, gev * p.momentum.e)
            assert list(record.mothers(i, p.id)) == numbers_of(p.parents)
            place = [mm * value for value in p.production_vertex.position]
            assert [ours.x[k], ours.y[k], ours.z[k], ours.t[k]] == place


def hepmc_event_of(pythia, number, run):
    """Pythia's record as a graph, with the attributes that its own converter adds."""
    event = pyhepmc.GenEvent()
    event.event_number, event.run_info, event.weights = number, run, [0.1 * number, 1 / 3]
    rows = [pythia.event[i] for i in range(1, pythia.event.size())]
    made = [
        pyhepmc.GenParticle((p.px(), p.py(), p.pz(), p.e()), p.id(), p.statusHepMC()) for p in rows
    ]
    for row, particle in zip(rows, made, strict=True):
        particle.generated_mass = row.m()
        event.add_particle(particle)
    ends = {}
    for row, particle in zip(rows, made, strict=True):
        if mothers := [m for m in row.motherList() if m > 0]:
            vertex = next((ends[m] for m in mothers if m in ends), None)
            if vertex is None:
                vertex = pyhepmc.GenVertex((row.xProd(), row.yProd(), row.zProd(), row.tProd()))
                event.add_vertex(vertex)
            for mother in mothers:
                if ends.setdefault(mother, vertex) is vertex:
                    vertex.add_particle_in(made[mother - 1])
            vertex.add_particle_out(particle)
        for name, tag in (("flow1", row.col()), ("flow2", row.acol())):
            if tag:
                particle.attributes[name] = tag
    info = pythia.infoPython()
    event.attributes["alphaQCD"] = info.alphaS()
    event.pdf_info = pyhepmc.GenPdfInfo(11, -11, info.x1(), info.x2(), info.QFac(), 1.0, 1.0)
    event.cross_section = pyhepmc.GenCrossSection()
    event.cross_section.set_cross_section(1e9 * info.sigmaGen(), 1e9 * info.sigmaErr())
    return event, [0 if row.isFinal() else row.tau() for row in rows]


@pytest.fixture(scope="module")
def pythia_file(tmp_path_factory):
    """b jets, every other event in MeV and cm; and Pythia's own lifetimes."""
    pythia = pytest.importorskip("pythia8mc").Pythia("", False)
    for line in (
        *("Print:quiet = on", "Beams:idA = 11", "Beams:idB = -11", "Beams:eCM = 91.2"),
        *("WeakSingleBoson:ffbar2gmZ = on", "23:onMode = off", "23:onIfAny = 5"),
        "PDF:lepton = off",
    ):
        assert pythia.readString(line)
    assert pythia.init()
    run = pyhepmc.GenRunInfo()
    run.weight_names, run.tools = ["other", "Weight"], [("Pythia", "8", "b jets")]
    run.attributes["seed"] = "default"
    path, lifetimes = tmp_path_factory.mktemp("pythia") / "b.hepmc", []
    with pyhepmc.open(path, "w") as file:
        for number in range(1, 21):
            assert pythia.next()
            event, of_event = hepmc_event_of(pythia, number, run)
            if number % 2:
                event.set_units(pyhepmc.Units.MEV, pyhepmc.Units.CM)
            file.write(event)
            lifetimes += of_event
    return path, np.array(lifetimes)


def test_pythias_decay_chains_survive(pythia_file):
    path, lifetimes = pythia_file
    record = ktmerge.read_record(path)
    assert ktmerge.write("copy.hepmc.gz", record) == ()
    expect_same_content(path, "copy.hepmc.gz", 20)
    expect_record_holds(record, events_in(path))
    assert np.count_nonzero(lifetimes > 0.1) > 40
    np.testing.assert_allclose(record.particles.lifetime, lifetimes, rtol=1e-6, atol=1e-9)
    assert ktmerge.read("copy.hepmc.gz").summary == ktmerge.read(path).summary


def test_odd_graphs_survive():
    record = ktmerge.read_record(ODD)
    assert ktmerge.write("copy.hepmc", record) == ()
    expect_same_content(ODD, "copy.hepmc", 3)
    # pyhepmc takes an event without particles for the end.
    assert "\nE 0 0 0\nU GEV MM\nW 4 0 6\nA 0 empty_event yes\n" in Path("copy.hepmc").read_text()
    expect_record_holds(record, events_in(ODD))
    ktmerge.write("rebuilt.hepmc", record.replace())
    assert Path("rebuilt.hepmc").read_text() == Path("copy.hepmc").read_text()


@pytest.mark.parametrize("weights", ["", "W 2 3\n"])
def test_weights_without_names_and_no_weights_stay_so(weights):
    Path("a.hepmc").write_text(
        "HepMC::Version 3.02.06\nHepMC::Asciiv3-START_EVENT_LISTING\n"
        f"E 9007199254740993 1 2\nU GEV MM\n{weights}P 1 0 11 0 0 1 1 0 4\nV -1 0 [1]\n"
        "P 2 -1 11 0 0 1 1 0 1\nHepMC::Asciiv3-END_EVENT_LISTING\n\n"
    )
    ktmerge.write("b.hepmc", ktmerge.read_record("a.hepmc"))
    assert Path("b.hepmc").read_text() == Path("a.hepmc").read_text()


def test_hepmc2_gives_the_graph_that_pyhepmc_finds(pythia_file):
    with pyhepmc.open("a.hepmc2", "w", format="hepmc2") as file:
        for event in events_in(pythia_file[0])[:4]:
            file.write(event)
    ktmerge.write("b.hepmc", ktmerge.read_record("a.hepmc2"))

    def graph(event):
        def each(particles):
            return sorted((p.pid, p.status, *p.momentum) for p in particles)

        return sorted(
            (each(v.particles_in), each(v.particles_out), *v.position) for v in event.vertices
        )

    theirs, ours = (list(map(graph, events_in(name))) for name in ("a.hepmc2", "b.hepmc"))
    assert len(ours) == 4 and ours == theirs


def test_the_c_example_copies_a_file_whole(pythia_file):
    library = Path(_library_path())
    flags = [f"-I{ROOT}/include", library, f"-Wl,-rpath,{library.parent}", "-lm"]
    subprocess.run(["cc", ROOT / "examples/copy_events.c", "-o", "copy", *flags], check=True)
    printed = subprocess.check_output(["./copy", pythia_file[0], "copy.hepmc"], text=True)
    expect_same_content(pythia_file[0], "copy.hepmc", 20)
    particles = ktmerge.read_record(pythia_file[0]).particles
    assert int(printed.split()[0]) == np.count_nonzero(np.hypot(particles.x, particles.y) > 1) > 0


def test_the_python_example_selects_events(pythia_file):
    command = [sys.executable, ROOT / "examples/select_events.py", pythia_file[0], "some.hepmc"]
    subprocess.run(command, check=True, env={**os.environ, "PYTHONPATH": str(ROOT / "python")})

    def flies(p, mm):
        if not p.end_vertex or "5" not in f"{abs(p.pid):04d}"[-4:-2]:
            return False
        return mm * (p.end_vertex.position - p.production_vertex.position).length() > 1

    wanted = [
        event.event_number
        for event in events_in(pythia_file[0])
        if any(flies(p, 10 if event.event_number % 2 else 1) for p in event.particles)
    ]
    assert [e.event_number for e in events_in("some.hepmc")] == wanted and 0 < len(wanted) < 20
