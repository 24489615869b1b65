"""LHEH5 files of other programs."""

from pathlib import Path

import numpy as np
import pytest

import ktmerge
from ktmerge._library import program

h5py = pytest.importorskip("h5py")
pytestmark = pytest.mark.skipif(
    b"built without HDF5" in Path(program()).read_bytes(), reason="ktmerge was built without HDF5"
)

DATA = Path(__file__).parents[1] / "io" / "data"
WEIGHTS = {**{f"w{i}": [i, i] for i in range(99)}, "NOMINAL": [500, 500]}


def tables():
    """Two events in five trials, with a placeholder for the cross section: 200 pb."""
    zeros = [0] * 8
    return {
        "init": {"beamA": 11, "beamB": -11, "energyA": 50, "energyB": 50}
        | dict.fromkeys(["PDFgroupA", "PDFgroupB", "PDFsetA", "PDFsetB"], 0)
        | {"weightingStrategy": 1, "numProcesses": 1},
        "procInfo": {"procId": [1], "npLO": [4], "npNLO": [-1]}
        | {"xSection": [0], "error": [0], "unitWeight": [1]},
        "events": {"pid": [1, 1], "nparticles": [4, 4], "start": [0, 4], "trials": [1, 4]}
        | {"scale": [9, 8], "fscale": [7, 7], "rscale": [6, 6], "aqed": [0, 0], "aqcd": [0, 0]}
        | WEIGHTS,
        "particles": {"id": [11, -11, 2, -2] * 2, "status": [-1, -1, 1, 1] * 2}
        | {"mother1": zeros, "mother2": zeros}
        | {"color1": [0, 0, 501, 0] * 2, "color2": [0, 0, 0, 501] * 2}
        | {"px": [0, 0, 30, -30] * 2, "py": zeros, "pz": [-50, 50, -40, 40] * 2, "e": [50] * 8}
        | {"m": zeros, "lifetime": zeros, "spin": [9] * 8},
    }


def read(path, content, name_columns=list):
    with h5py.File(path, "w") as file:
        file["version"] = [2, 0, 0]
        for name, columns in content.items():
            file[name] = np.transpose(list(columns.values())).astype(float)
            file[name].attrs["comment"] = "any"
            file[name].attrs["properties"] = name_columns(columns)
    return ktmerge.read(path)


def expect_the_sample(events):
    named = dict(zip(events.weight_names, events.weights.T.tolist(), strict=True))
    assert events.weight_names[0] == "NOMINAL" and named == WEIGHTS
    assert events.summary.cross_section_pb == 200 and events.warnings == ()
    assert events.beams == (ktmerge.Beam(-11, 50), ktmerge.Beam(11, 50))
    particles = events.particles
    assert list(events.scale) == [9, 8] and list(particles.colour) == [501, 0] * 2
    assert list(particles.px) == [30, -30] * 2 and list(particles.pz) == [-40, 40] * 2


@pytest.mark.parametrize("name_columns", [list, lambda names: np.array(list(names), "S")])
@pytest.mark.parametrize("order", [list, reversed, sorted])
def test_columns_are_found_by_name(tmp_path, order, name_columns):
    content = {name: dict(order(columns.items())) for name, columns in tables().items()}
    expect_the_sample(read(tmp_path / "a.h5", content, name_columns))


def test_columns_without_their_names_are_found_by_place(tmp_path):
    def name_weights_only(columns):
        return [name if name in WEIGHTS else "column" for name in columns]

    expect_the_sample(read(tmp_path / "a.h5", tables(), name_weights_only))


def test_only_the_columns_that_are_used_are_needed(tmp_path):
    content = tables()
    del content["particles"]["lifetime"], content["particles"]["spin"]
    expect_the_sample(read(tmp_path / "a.h5", content))
    del content["events"]["trials"]
    with pytest.raises(ktmerge.BadInput, match="events has no column 'trials'"):
        read(tmp_path / "a.h5", content)


def test_a_row_without_weight_only_counts_trials(tmp_path):
    content = tables()
    row = {"nparticles": 4, "start": 8, "trials": 5}
    content["events"] = {n: [*values, row.get(n, 0)] for n, values in content["events"].items()}
    events = read(tmp_path / "a.h5", content)
    assert list(events.particles.counts) == [2, 2, 0] and events.summary.cross_section_pb == 100


def test_what_pylhe_writes(tmp_path):
    pylhe = pytest.importorskip("pylhe", minversion="2.1")
    text, path = DATA / "initrwgt-in-init.lhe", tmp_path / "a.hdf5"
    header = '<header><initrwgt><weight id="up"/><weight id="down"/></initrwgt>'
    (tmp_path / "a.lhe").write_text(text.read_text().replace("<header>", header))
    pylhe.LHEFile.fromfile(tmp_path / "a.lhe").tofile(str(path))
    assert h5py.is_hdf5(path)
    events = ktmerge.read(path)
    assert events.weight_names == ("NOMINAL", "up", "down")
    assert events.weights.tolist() == [[200, 220, 180]] and events.summary.cross_section_pb == 200
    np.testing.assert_array_equal(events.particles.px, ktmerge.read(text).particles.px)
