"""Which GPUs a build has code for, with mock toolkits."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CMAKE = shutil.which("cmake")
TOOLKITS = {
    "11.2": "35 37 50 52 53 60 61 62 70 72 75 80 86",
    "12.8": "50 52 53 60 61 62 70 72 75 80 86 87 89 90 100 101 120",
    "13.0": "75 80 86 87 88 89 90 100 110 103 120 121",
    "10.2": "",
}
SCRIPT = f"""
cmake_minimum_required(VERSION 3.20)
include("{ROOT}/cmake/cuda_architectures.cmake")
ktm_choose_architectures(${{nvcc}} "${{request}}" chosen)
message("${{chosen}}")
"""

pytestmark = pytest.mark.skipif(not CMAKE, reason="there is no cmake")


def choose(folder, toolkit, request, query=None, smi=None):
    """`query` and `smi` are what the two programs that find GPUs print, if they are there."""
    known = "".join(f"sm_{code}\n" for code in TOOLKITS[toolkit].split())
    for name, output in {"nvcc": known, "__nvcc_device_query": query, "nvidia-smi": smi}.items():
        if output is not None:
            (folder / name).write_text(f"#!/bin/sh\nprintf '{output}'\n")
            (folder / name).chmod(0o755)
    (folder / "choose.cmake").write_text(SCRIPT)
    command = [CMAKE, f"-Dnvcc={folder}/nvcc", f"-Drequest={request}", "-P", "choose.cmake"]
    options = {"cwd": folder, "env": {"PATH": str(folder)}}
    result = subprocess.run(command, capture_output=True, text=True, **options)
    return result.returncode, " ".join(result.stderr.replace(";", " ").split())


@pytest.mark.parametrize(
    ("toolkit", "wish", "chosen"),
    [
        ("11.2", "", "60 70 75 80"),
        ("12.8", "", "60 70 75 80 90 100 120"),
        ("13.0", "OFF", "75 80 90 100 110 120"),
        ("11.2", "all-major", "35 50 60 70 80"),
        ("13.0", "all-major", "75 80 90 100 110 120"),
        ("12.8", "all", TOOLKITS["12.8"]),
        ("13.0", "all", "75 80 86 87 88 89 90 100 103 110 120 121"),
        ("12.8", "100;90a;70-real;70-virtual", "70 90 100"),
        ("12.8", "sm_86, 61", "61 86"),
    ],
)
def test_requests(toolkit, wish, chosen, tmp_path):
    assert choose(tmp_path, toolkit, wish) == (0, chosen)


@pytest.mark.parametrize(
    ("toolkit", "found", "chosen"),
    [
        ("12.8", {"query": "90,70,90", "smi": "8.0\n"}, "70 90"),
        ("13.0", {"smi": "12.0\n8.6\n"}, "86 120"),
        ("11.2", {"smi": "8.9\n"}, "86"),
    ],
)
def test_native(toolkit, found, chosen, tmp_path):
    assert choose(tmp_path, toolkit, "native", **found) == (0, chosen)


@pytest.mark.parametrize(
    ("toolkit", "wish", "found", "cause"),
    [
        ("12.8", "native", {}, "no GPU was found"),
        ("12.8", "native", {"smi": "No devices were found"}, "no GPU was found"),
        ("13.0", "native", {"query": "70"}, "needs code for sm_70"),
        ("11.2", "native", {"smi": "9.0\n"}, "needs code for sm_90"),
        ("13.0", "60;80", {}, "needs code for sm_60"),
        ("13.0", "8.0", {}, "'8.0' is no architecture"),
        ("13.0", "all;80", {}, "'all' is no architecture"),
        ("10.2", "", {}, "needs CUDA 11.2"),
    ],
)
def test_refusals(toolkit, wish, found, cause, tmp_path):
    status, message = choose(tmp_path, toolkit, wish, **found)
    assert status != 0
    assert cause in message


@pytest.mark.skipif(not shutil.which("nvcc"), reason="there is no nvcc to build for a GPU")
def test_the_variable_reaches_nvcc_once_and_the_flag_overrides_it(tmp_path):
    def generated_code(*flags):
        command = [CMAKE, "-S", ROOT, "-B", tmp_path, "-DKTM_CUDA=ON", "-DKTM_TESTS=OFF", *flags]
        environment = {**os.environ, "CUDAARCHS": "86;80"}
        subprocess.run(command, env=environment, check=True, capture_output=True)
        entries = json.loads((tmp_path / "compile_commands.json").read_text())
        words = next(e for e in entries if e["file"].endswith(".cu"))["command"].split()
        return [word.strip('"') for word in words if "arch=" in word]

    assert generated_code() == ["--generate-code=arch=compute_80,code=[sm_80,sm_86,compute_80]"]
    assert generated_code("-DCMAKE_CUDA_ARCHITECTURES=75") == [
        "--generate-code=arch=compute_75,code=[sm_75,compute_75]"
    ]
