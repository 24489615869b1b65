"""A build of ktmerge, and what is stored of a release. docs/compatibility.md describes both."""

import json
import math
import os
import re
import subprocess
import sys
import tarfile
from pathlib import Path

HERE = Path(__file__).resolve().parent


class Build:
    """A CMake build folder: its program, its library, and its Python package or another."""

    def __init__(self, folder, package=None):
        self.folder = Path(folder).resolve()
        self.source = (self.folder / "python").resolve().parent
        self.library = self.folder / "libktmerge.so"
        packages = [str(package or self.folder / "python"), os.environ.get("PYTHONPATH")]
        self.environment = {
            **os.environ,
            "PATH": os.pathsep.join([str(self.folder), os.environ["PATH"]]),
            "PYTHONPATH": os.pathsep.join(filter(None, packages)),
            "KTMERGE": str(self.folder / "ktmerge"),
            "KTMERGE_LIBRARY": str(self.library),
            "KTMERGE_PYTHON": sys.executable,
            "LD_LIBRARY_PATH": os.pathsep.join(
                filter(None, [str(self.folder), os.environ.get("LD_LIBRARY_PATH")])
            ),
        }

    def attempt(self, *command, **options):
        if command[0] == "python":
            command = (sys.executable, *command[1:])
        options = {"env": self.environment, "timeout": 300, **options}
        return subprocess.run(command, capture_output=True, text=True, **options)

    def run(self, *command, **options):
        """The output of a command that must succeed."""
        result = self.attempt(*command, **options)
        assert result.returncode == 0, f"{command} ended with {result.returncode}:\n{result.stderr}"
        return result.stdout

    def command(self, line):
        """The words that start a line such as "run --isr"; only `tune` is not the program's."""
        start = ["python", "-m", "ktmerge.companion"] if line.startswith("tune ") else ["ktmerge"]
        return [*start, *line.split()]

    def ktmerge(self, line, **options):
        """The JSON result of such a line."""
        return json.loads(self.run(*self.command(line.replace(" ", " --json ", 1)), **options))

    def probe(self, *arguments, **options):
        return json.loads(self.run("python", HERE / "probe.py", *arguments, **options))

    def soname(self):
        return re.search(r"\(SONAME\).*\[(.*)\]", self.run("readelf", "-d", self.library))[1]

    def has_hdf5(self):
        return b"built without HDF5" not in (self.folder / "ktmerge").read_bytes()


class Release:
    """A folder of releases/."""

    def __init__(self, folder):
        self.folder = folder
        self.name = folder.name

    def __repr__(self):
        return self.name

    def lines(self, name):
        return (self.folder / name).read_text().splitlines()

    def json(self, name):
        return json.loads((self.folder / name).read_text())

    def unpack(self, name, destination):
        with tarfile.open(self.folder / name) as archive:
            for member in filter(tarfile.TarInfo.isfile, archive):
                path = destination / member.name
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(archive.extractfile(member).read())
        return destination


RELEASES = [Release(folder) for folder in sorted((HERE / "releases").iterdir())]


def each(entries_of):
    """Parameters for a test of each entry of each release."""
    return [(release, entry) for release in RELEASES for entry in entries_of(release)]


def differences(ours, theirs, relative, path=""):
    """Where JSON values of ours fall short of theirs. Ours may have more keys."""
    if isinstance(theirs, dict) and isinstance(ours, dict):
        pairs = [(f"{path}.{key}", ours.get(key, "missing"), theirs[key]) for key in theirs]
    elif isinstance(theirs, list) and isinstance(ours, list) and len(ours) == len(theirs):
        pairs = [(f"{path}[{i}]", ours[i], theirs[i]) for i in range(len(ours))]
    else:
        numbers = isinstance(ours, int | float) and isinstance(theirs, int | float)
        agree = math.isclose(ours, theirs, rel_tol=relative) if numbers else ours == theirs
        return [] if agree else [f"{path} is {ours}, and was {theirs}"]
    return [found for place, a, b in pairs for found in differences(a, b, relative, place)]
