"""Our files in the programs that people read them with, and their files in ours."""

import ctypes
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

np = pytest.importorskip("numpy")

PROGRAM = os.environ.get("KTMERGE", str(Path(__file__).parents[2] / "build" / "ktmerge"))
EVENTS = 150
NAMES = ["mur=2", "ckkw-uncapped"]
QUICK = ["--max-partons=4", "--normalisation-error=0.05", "--scheme=ckkw", "--threads=1", "--quiet"]
BEAMS = {
    "plain": ["--min-partons=3"],
    "radiating": ["--energy=240", "--isr", "--beam-spread=0.002", "--polarisation=-0.8,0.3"],
}
TEXT_FILES = [f"a.{form}{packing}" for form in ("lhe", "hepmc") for packing in ("", ".gz", ".zst")]


def ktmerge(*arguments, cwd):
    command = [PROGRAM, *map(str, arguments), "--json"]
    return json.loads(subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE).stdout)


def run_flags(beams):
    return ["run", *QUICK, *BEAMS[beams], f"--events={EVENTS}", f"--weights={','.join(NAMES)}"]


def has_hdf5():
    return b"built without HDF5" not in Path(PROGRAM).read_bytes()


class Sample:
    """One run in every format. `events` holds the weights and the rows (id, colour, anticolour,
    px, py, pz, e, m) of the final particles, split out of the plain Les Houches text."""

    def __init__(self, folder, beams):
        self.folder, self.beams = folder, beams
        outputs = [f"--output={name}" for name in TEXT_FILES + ["a.h5"] * has_hdf5()]
        self.summary = ktmerge(*run_flags(beams), *outputs, cwd=folder)
        self.events = []
        for block in (folder / "a.lhe").read_text().split("<event>\n")[1:]:
            lines = [line.split() for line in block.splitlines()]
            rows = np.array(lines[1 : 1 + int(lines[0][0])], dtype=float)
            weights = [float(line[-2]) for line in lines if line[0] == "<wgt"]
            self.events.append((weights, rows[rows[:, 1] == 1][:, [0, *range(4, 11)]]))

    def path(self, name):
        if name.endswith(".h5") and not has_hdf5():
            pytest.skip("ktmerge was built without HDF5")
        return str(self.folder / name)

    def expect(self, events):
        """Another reader's (weights, rows), in any order of the particles."""
        assert len(events) == len(self.events) == EVENTS
        for (weights, rows), (our_weights, our_rows) in zip(events, self.events, strict=True):
            np.testing.assert_allclose(weights, our_weights, rtol=1e-11)
            np.testing.assert_allclose(by_pz(rows), by_pz(our_rows), rtol=1e-11)


def by_pz(rows):
    return sorted(map(list, rows), key=lambda row: row[5])


@pytest.fixture(scope="module", params=BEAMS)
def sample(request, tmp_path_factory):
    return Sample(tmp_path_factory.mktemp(request.param), request.param)


@pytest.mark.parametrize("name", ["a.lhe", "a.lhe.gz", "a.h5"])
def test_pylhe(sample, name):
    pylhe = pytest.importorskip("pylhe")
    file = pylhe.LHEFile.fromfile(sample.path(name), generator=False)
    assert (file.init.initInfo.beamA, file.init.initInfo.beamB) == (11, -11)
    assert file.header.initrwgt.list_weights_ids()[-2:] == NAMES
    events = []
    for event in file.events:
        rows = np.array(
            [[p.id, p.color1, p.color2, p.px, p.py, p.pz, p.e, p.m] for p in event.particles]
        )
        status = np.array([p.status for p in event.particles])
        np.testing.assert_allclose(status @ rows[:, 3:7], 0, atol=1e-10 * rows[0, 6])
        off_shell = (rows[:, 3:] ** 2) @ [-1, -1, -1, 1, -1]
        assert np.all(np.abs(off_shell) <= 1e-10 * rows[:, 6] ** 2)
        weights = [event.eventinfo.weight, *(event.weights[name] for name in NAMES)]
        events.append((weights, rows[status == 1]))
    sample.expect(events)
    stated = file.init.procInfo[0]
    first = np.array([weights[0] for weights, _ in events])
    assert abs(first.mean() - stated.xSection) < 4 * np.hypot(
        first.std() / EVENTS**0.5, stated.error
    )


def start_pythia(*settings):
    pythia = pytest.importorskip("pythia8mc").Pythia("", False)
    for setting in ("Print:quiet = on", *settings):
        assert pythia.readString(setting)
    assert pythia.init()
    return pythia


@pytest.mark.parametrize("name", ["a.lhe", "a.lhe.gz"])
def test_pythia_reads_and_hadronizes(sample, name):
    # Both would hold each event to the nominal energy.
    for_spread = ["LesHouches:matchInOut = off", "Check:event = off"]
    pythia = start_pythia(
        "Beams:frameType = 4",
        f"Beams:LHEF = {sample.path(name)}",
        "PDF:lepton = off",
        "PartonLevel:ISR = off",
        "PartonLevel:FSR = off",
        "LesHouches:setQuarkMass = 0",
        *(for_spread if sample.beams == "radiating" else []),
    )
    for weights, rows in sample.events:
        assert pythia.next()
        info = pythia.infoPython()
        assert info.weight() == pytest.approx(weights[0], rel=1e-11)
        read = [p for p in pythia.process if p.isFinal()]
        assert [p.id() for p in read] == list(rows[:, 0])
        np.testing.assert_allclose([p.e() for p in read], rows[:, 6], atol=1e-6)
        assert list(map(info.getWeightsDetailedValue, NAMES)) == weights[1:]
        hadrons = [p for p in pythia.event if p.isFinal()]
        assert not any(p.colType() for p in hadrons)
        assert sum(p.e() for p in hadrons) == pytest.approx(rows[:, 6].sum(), rel=1e-6)
    assert not pythia.next()
    assert pythia.infoPython().atEndOfFile()


def four(momentum):
    return [momentum.px, momentum.py, momentum.pz, momentum.e]


def hepmc_event(event):
    assert [p.pid for p in event.beams] == [11, -11]
    for vertex in event.vertices:
        into, out = (
            np.sum([four(p.momentum) for p in side], axis=0)
            for side in (vertex.particles_in, vertex.particles_out)
        )
        np.testing.assert_allclose(into, out, atol=1e-10 * into[3])
    rows = []
    for p in event.particles:
        if p.status == 1:
            known = p.attributes
            tags = [known[line].astype(int) if line in known else 0 for line in ("flow1", "flow2")]
            rows.append([p.pid, *tags, *four(p.momentum), p.generated_mass])
    return list(event.weights), rows


@pytest.mark.parametrize("name", TEXT_FILES[3:])
def test_pyhepmc(sample, name, capfd):
    pyhepmc = pytest.importorskip("pyhepmc")
    with pyhepmc.open(sample.path(name)) as file:
        events = list(file)
    sample.expect([hepmc_event(event) for event in events])
    assert events[0].weight_names == ["Default", *NAMES]
    assert events[0].run_info.tools[0].name == "ktmerge"
    assert events[-1].momentum_unit == pyhepmc.Units.GEV
    error = sample.summary["error_pb"] + events[-1].cross_section.xsec_err()
    assert abs(events[-1].cross_section.xsec() - sample.summary["cross_section_pb"]) < 4 * error
    assert capfd.readouterr() == ("", "")


def test_the_hepmc3_library_reads_from_a_fifo(sample, tmp_path, capfd):
    # The wheel does not find its own library.
    for library in Path(sys.prefix).glob("lib*/libHepMC3.so"):
        ctypes.CDLL(str(library))
    hepmc = pytest.importorskip("pyHepMC3", exc_type=ImportError).HepMC3
    fifo = tmp_path / "pipe.hepmc"
    os.mkfifo(fifo)
    command = [PROGRAM, *run_flags(sample.beams), "-o", fifo]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as run:
        reader, events = hepmc.ReaderAscii(str(fifo)), []
        while reader.read_event(event := hepmc.GenEvent()) and not reader.failed():
            rows = []
            for p in event.particles():
                tags = [int(p.attribute_as_string(line) or 0) for line in ("flow1", "flow2")]
                q = p.momentum()
                if p.status() == 1:
                    rows.append([p.pid(), *tags, q.px(), q.py(), q.pz(), q.e(), p.generated_mass()])
            events.append(([event.weight(name) for name in ("Default", *NAMES)], rows))
    assert run.returncode == 0
    sample.expect(events)
    out, err = capfd.readouterr()
    ours = "".join(f"warning: {text}\n" for text in sample.summary["warnings"])
    assert (out, err) == ("", ours)


def test_h5py(sample):
    with pytest.importorskip("h5py").File(sample.path("a.h5")) as file:
        table, particles = file["events"][:], file["particles"][:]
        assert list(file["events"].attrs["properties"])[9:] == ["NOMINAL", *NAMES]
        assert list(file["version"]) == [2, 0, 1]
        assert "max-partons: 4" in file["ktmerge_card"].asstr()[()]
        # What the readers of Sherpa and Pythia fetch.
        assert len(particles) == EVENTS * file["procInfo"][0, 1] == EVENTS * table[:, 1].max()
    events = []
    for row in table:
        rows = particles[int(row[2]) : int(row[2] + row[1])]
        events.append((row[9:], rows[rows[:, 1] == 1][:, [0, *range(4, 11)]]))
    sample.expect(events)


def histograms_of(path, folder):
    """The numbers in the histograms."""
    report = ktmerge("analyse", path, "--force", cwd=folder)
    text = (folder / "histograms.yoda").read_text()
    lines = text[text.index("BEGIN YODA_HISTO1D") :].splitlines()
    numbers = [float(word) for line in lines if line[:1].isdigit() for word in line.split()]
    assert report["events"] == EVENTS and len(numbers) > 1000
    return numbers


def test_analyse_reads_what_other_libraries_write(sample, tmp_path):
    pyhepmc, pylhe = pytest.importorskip("pyhepmc"), pytest.importorskip("pylhe")
    with (
        pyhepmc.open(sample.path("a.hepmc")) as ours,
        pyhepmc.open(tmp_path / "mev.hepmc", "w") as theirs,
    ):
        run = pyhepmc.GenRunInfo()
        run.weight_names = ["Weight", *NAMES]
        for event in ours:
            event.run_info = run
            event.set_units(pyhepmc.Units.MEV, pyhepmc.Units.CM)
            theirs.write(event)
    copies = ["mev.hepmc"]
    # In another program's LHEH5 file the beams count as nominal, which would move x_p.
    if has_hdf5() and sample.beams == "plain":
        pylhe.LHEFile.fromfile(sample.path("a.h5")).tofile(tmp_path / "pylhe.h5")
        copies.append("pylhe.h5")
    expected = histograms_of(sample.path("a.lhe"), tmp_path)
    for name in copies:
        np.testing.assert_allclose(histograms_of(name, tmp_path), expected, rtol=1e-6, atol=1e-9)


def test_analyse_reads_what_pythia_writes(tmp_path):
    pythia = start_pythia(
        "Beams:idA = 11",
        "Beams:idB = -11",
        "Beams:eCM = 91.1876",
        "PDF:lepton = off",
        "WeakSingleBoson:ffbar2gmZ = on",
        "HadronLevel:all = off",
    )
    module = pytest.importorskip("pythia8mc")
    info = pythia.infoPython()
    writer = module.LHEF3FromPythia8(pythia.event, info)
    writer.openLHEF(str(tmp_path / "pythia.lhe"))
    writer.setInit()
    particles = 0
    for _ in range(50):
        assert pythia.next()
        writer.setEvent()
        particles += sum(p.isFinal() for p in pythia.event)
    writer.closeLHEF(True)
    report = ktmerge("analyse", "pythia.lhe", cwd=tmp_path)
    assert (report["events"], report["particles_per_event"]) == (50, particles / 50)
