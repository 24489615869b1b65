"""The version is stated in version.h. Everything else agrees, and Python checks its library."""

import itertools
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import ktmerge
from ktmerge._library import program

ROOT = Path(__file__).parents[2]
HEADER = (ROOT / "include/ktmerge/version.h").read_text()
MAJOR, MINOR, PATCH = NUMBERS = tuple(map(int, re.findall(r"KTM_VERSION_\w+ (\d+)\n", HEADER)))
VERSION = f"{MAJOR}.{MINOR}.{PATCH}"


def output_of(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def test_every_statement_of_the_version_is_the_headers():
    build = Path(program()).resolve().parent
    assert ktmerge.__version__ == VERSION, "raise PACKAGE_VERSION in python/ktmerge/_library.py"
    assert f"\nversion: {VERSION}\n" in (ROOT / "CITATION.cff").read_text()
    assert ktmerge.version() == VERSION
    assert output_of(program(), "--version") == f"ktmerge {VERSION}\n"
    assert f"\nVersion: {VERSION}\n" in (build / "ktmerge.pc").read_text()


@pytest.mark.parametrize("language", ["c", "c++"])
def test_the_preprocessor_orders_versions(language, tmp_path):
    """With numbers of its own, so that each has one below it."""
    ours = (2, 10, 3)
    numbers = iter(ours)
    lines = [re.sub(r"(?<=[A-Z] )\d+$", lambda _: str(next(numbers)), HEADER, flags=re.M)]
    for other in itertools.product(*((n - 1, n, n + 1) for n in ours)):
        lines += [f"#if !KTM_VERSION_AT_LEAST{other} == {int(ours >= other)}", "#error", "#endif"]
    lines += ["#include <stdio.h>", 'int main(void) { puts("is " KTM_VERSION); }']
    output_of("cc", "-x", language, "-", "-o", tmp_path / "a", input="\n".join(lines))
    assert output_of(tmp_path / "a") == "is 2.10.3\n"


@pytest.fixture
def stand_in(tmp_path):
    """Makes a library that has its version and little else, and gives an environment with it."""

    def make(version, name="ktm_version"):
        source = f"""#include <stdlib.h>
            const char *{name}(void) {{ return "{version}"; }}
            void ktm_settings_free(void) {{}}
            void ktm_settings_alloc(void) {{ exit(99); }}"""
        path = tmp_path / "libstand-in.so"
        output_of("cc", "-shared", "-fPIC", "-xc", "-", "-o", path, input=source)
        ours = {"PYTHONPATH": str(ROOT / "python"), "KTMERGE_PYTHON": sys.executable}
        return {**os.environ, **ours, "KTMERGE_LIBRARY": str(path)}

    return make


def result_of(expression, environment):
    """Its value, or the message of the ktmerge.Error that it raises."""
    script = f"import ktmerge\ntry: print({expression})\nexcept ktmerge.Error as e: print(e)"
    return output_of(sys.executable, "-c", script, env=environment).strip()


def expect_refusal(message, version, environment):
    assert f"package ktmerge {VERSION} " in message
    assert f"libktmerge {version} in {environment['KTMERGE_LIBRARY']}:" in message
    assert "pip install" in message and "set KTMERGE_LIBRARY" in message


@pytest.mark.parametrize("version", ["0.1.0", "0.1.99", f"{MAJOR + 1}.{MINOR}.{PATCH}", "", "next"])
def test_python_refuses_another_library_before_it_calls_it(version, stand_in):
    environment = stand_in(version)
    message = result_of("ktmerge.generate(1)", environment)
    expect_refusal(message, version or "unknown", environment)
    assert f"needs {VERSION} or a later {MAJOR}.x" in message


@pytest.mark.parametrize(
    "version", [VERSION, f"{MAJOR}.{MINOR}.{PATCH + 1}", f"{MAJOR}.{MINOR + 8}.0"]
)
def test_python_takes_a_later_library(version, stand_in):
    assert result_of("ktmerge.version()", stand_in(version)) == version


def test_python_names_a_function_that_a_build_lacks(stand_in):
    environment = stand_in(VERSION)
    message = result_of("ktmerge.read('a.lhe')", environment)
    expect_refusal(message, VERSION, environment)
    assert "lacks ktm_event_reader_free" in message


def test_python_names_the_file_that_the_loader_found(stand_in):
    environment = stand_in("0.1.0")
    path = Path(environment["KTMERGE_LIBRARY"])
    by_name = {**environment, "KTMERGE_LIBRARY": path.name, "LD_LIBRARY_PATH": str(path.parent)}
    expect_refusal(result_of("ktmerge.version()", by_name), "0.1.0", environment)


def test_python_refuses_a_library_that_is_not_ours(stand_in):
    message = result_of("ktmerge.version()", stand_in(VERSION, name="other_version"))
    assert "libstand-in.so is not libktmerge" in message


@pytest.mark.parametrize("command", ["plot a.yoda", "lep --data=."])
def test_the_companion_refuses_in_one_line_and_writes_nothing(command, stand_in, tmp_path):
    for package in ("awkward", "matplotlib", "pythia8mc", "scipy"):
        pytest.importorskip(package)
    environment = stand_in("0.1.0")
    for name in ("a.yoda", "DELPHI_1996_S3430090.yoda"):
        (tmp_path / name).touch()
    before = set(tmp_path.iterdir())
    options = {"cwd": tmp_path, "env": environment, "capture_output": True, "text": True}
    result = subprocess.run([program(), *command.split()], **options)
    assert result.returncode == 1
    assert result.stderr.startswith("ktmerge: error: ") and "Traceback" not in result.stderr
    expect_refusal(result.stderr.splitlines()[0], "0.1.0", environment)
    assert set(tmp_path.iterdir()) == before
