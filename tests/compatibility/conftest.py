import importlib.util
from pathlib import Path

import pytest
from release import RELEASES, Build

from ktmerge._library import program


@pytest.fixture(scope="session")
def today():
    return Build(Path(program()).resolve().parent)


@pytest.fixture(scope="session", params=RELEASES, ids=repr)
def release(request):
    return request.param


@pytest.fixture(scope="session")
def results(release):
    return release.json("results.json")


@pytest.fixture
def files(release, tmp_path, monkeypatch):
    """The working folder holds a fresh copy of the release's files."""
    monkeypatch.chdir(release.unpack("files.tar.xz", tmp_path))


@pytest.fixture(scope="session")
def source(release, tmp_path_factory):
    """A folder with the release's headers and Python package."""
    return release.unpack("source.tar.xz", tmp_path_factory.mktemp("source"))


@pytest.fixture(scope="session")
def skip_unless_possible(today):
    """Takes a command line or the name of a file."""
    has_hdf5 = today.has_hdf5()

    def check(line):
        if ".h5" in line and not has_hdf5:
            pytest.skip("ktmerge was built without HDF5")
        if line.split()[0] in ("plot", "lep", "tune"):
            for package in ("awkward", "matplotlib", "pythia8mc", "scipy"):
                if not importlib.util.find_spec(package):
                    pytest.skip(f"could not import {package!r}")

    return check
