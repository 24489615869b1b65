"""./dev and CI's rule on skipped tests, on mock machines that have or lack a tool."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from ktmerge._library import program
from ktmerge.companion.cores import usable_cores

ROOT = Path(__file__).parents[2]
SKIPS = {
    "gpu": "[SKIP] device::the_self_test_passes: there is no GPU: no driver",
    "lep": "SKIPPED [2] test_comparison.py:20: the LEP data are not in the shared folder, lep",
    "micromamba": "SKIPPED [9] conftest.py:7: rivet is not in $KTM_PEERS; ./dev peers installs it",
    "other": "SKIPPED [1] test_real_readers.py:77: could not import 'pylhe'",
}
# It notes its arguments, and leaves what the real one would.
MICROMAMBA = """#!/usr/bin/env bash
echo "$*" >>calls
mkdir -p "$5/bin" "$5/conda-meta"
echo created >"$5/conda-meta/history"
cp "$0" "$5/bin/rivet"
cp "$0" "$5/bin/DelphesHepMC3"
"""


def run_on(folder, present, script, *arguments):
    tools = folder / "bin"
    if not tools.exists():
        tools.mkdir()
        for name in ("bash", "cp", "dirname", "grep", "mkdir"):
            (tools / name).symlink_to(shutil.which(name))
        for name in {"micromamba", "nvcc"} & present:
            (tools / name).write_text(MICROMAMBA if name == "micromamba" else "")
            (tools / name).chmod(0o755)
        if "lep" in present:
            (folder / "data/lep").mkdir(parents=True)
    environment = {"PATH": str(tools), "KTM_SHARED": str(folder / "data"), "KTM_PEERS": "peers"}
    command = [ROOT / script, *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("missing", ["lep", "micromamba", "nvcc", "nothing"])
def test_ci_excuses_only_what_the_machine_lacks(missing, tmp_path):
    present = {"lep", "micromamba", "nvcc"} - {missing}
    for cause, line in SKIPS.items():
        (tmp_path / "log").write_text(f"12 passed\n{line}\n")
        result = run_on(tmp_path, present, ".ci/skips", "check", "log")
        refused = cause not in ("gpu", missing)
        assert (result.returncode, line in result.stdout) == (refused, refused), cause
    lines = run_on(tmp_path, present, ".ci/skips", "explain").stdout.splitlines()
    assert [missing in line for line in lines] == ([] if missing == "nothing" else [True])


def test_ci_needs_a_log_but_no_skips(tmp_path):
    assert run_on(tmp_path, set(), ".ci/skips", "check", "log").returncode == 1
    (tmp_path / "log").write_text("12 passed\n")
    assert run_on(tmp_path, set(), ".ci/skips", "check", "log").returncode == 0


def test_the_peers_are_installed_once(tmp_path):
    for _ in range(2):
        assert run_on(tmp_path, {"micromamba"}, "dev", "peers").returncode == 0
    prefixes = [call.split()[4] for call in (tmp_path / "calls").read_text().splitlines()]
    assert prefixes == [f"{tmp_path}/peers/rivet", f"{tmp_path}/peers/delphes"]


def test_the_peers_say_what_to_do_without_micromamba(tmp_path):
    result = run_on(tmp_path, set(), "dev", "peers")
    assert result.returncode == 1
    assert result.stderr.count("conda create") == 2


def test_dev_and_the_companion_count_the_cores_as_the_program_does():
    run = [program(), "run", "--max-partons=2", "--events=1", "--output=none", "--json"]
    threads = json.loads(subprocess.check_output(run))["threads"]
    # nproc would answer with OMP_NUM_THREADS.
    environment = {**os.environ, "CMAKE_BUILD_PARALLEL_LEVEL": "", "OMP_NUM_THREADS": "9999"}
    assert int(subprocess.check_output([ROOT / "dev", "cores"], env=environment)) == threads
    assert usable_cores() == threads
