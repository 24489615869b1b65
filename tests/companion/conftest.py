import os
import subprocess
import sys
from pathlib import Path

import pytest

from ktmerge._library import program

QUICK = ["--max-partons=4", "--normalisation-error=0.02", "--threads=1"]


@pytest.fixture(scope="session")
def ktmerge():
    """Runs the program, and fails the test unless it ends with `status`."""
    os.environ["KTMERGE_PYTHON"] = sys.executable

    def run(*arguments, status=0, **options):
        command = [program(), *map(str, arguments)]
        result = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
        assert result.returncode == status, result.stderr
        return result

    return run


@pytest.fixture(scope="session")
def run_flags():
    return [*QUICK, "--events=2500", "--seed=7", "--weights=mur=2,mur=0.5"]


@pytest.fixture(scope="session")
def sample(ktmerge, run_flags, tmp_path_factory):
    """A folder with partons, their hadrons, and the histograms of both."""
    for name in ("pythia8mc", "awkward", "matplotlib", "scipy"):
        pytest.importorskip(name)
    folder = tmp_path_factory.mktemp("sample")
    partons = ["-o", "partons.hepmc", "--histograms=partons.yoda"]
    hadrons = ["-o", "hadrons.hepmc", "--histograms=hadrons.yoda", "--processes=1", "--json"]
    ktmerge("run", *run_flags, "--tune=lep", *partons, cwd=folder)
    result = ktmerge("hadronize", "partons.hepmc", *hadrons, cwd=folder)
    (folder / "result.json").write_text(result.stdout)
    return folder


@pytest.fixture(scope="session")
def rivet_folder():
    folder = Path(os.environ.get("KTM_PEERS", "")) / "rivet"
    if "KTM_PEERS" not in os.environ or not (folder / "bin/yodamerge").exists():
        pytest.skip("Rivet and YODA are not in $KTM_PEERS/rivet")
    return folder


@pytest.fixture(scope="session")
def rivet(rivet_folder):
    """Runs a program of Rivet's environment, and gives its output."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTHON")}
    environment["PATH"] = f"{rivet_folder / 'bin'}:{os.environ['PATH']}"

    def run(name, *arguments, **options):
        command = [rivet_folder / "bin" / name, *map(str, arguments)]
        result = subprocess.run(
            command, capture_output=True, text=True, timeout=600, env=environment, **options
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    return run
