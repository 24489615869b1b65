"""The field's other programs, and the commands of the manual."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from ktmerge._library import program

ROOT = Path(__file__).parents[1]

# These would install, or run the tests again. CI runs them on their own.
SET_UP = re.compile(
    r"^(git|cd|pip|sudo|cmake|docker|export PATH|\./dev (test|study|lint|bench))\b.*", re.M
)


class Shell:
    """A user's folder, with `ktmerge` on the PATH, and perhaps a conda environment."""

    def __init__(self, folder, prefix=None):
        self.folder, self.prefix = folder, prefix
        (folder / "build").symlink_to(Path(program()).resolve().parent)
        (folder / "examples").symlink_to(ROOT / "examples")
        programs = prefix / "bin" if prefix else Path(sys.executable).parent
        self._environment = {
            **os.environ,
            "PATH": os.pathsep.join([str(folder / "build"), str(programs), os.environ["PATH"]]),
            "PYTHONPATH": str(ROOT / "python"),
            "KTMERGE_PYTHON": sys.executable,
            **({"CONDA_PREFIX": str(prefix)} if prefix else {}),
        }

    def run(self, script, status=0):
        return self._execute(["bash", "-euo", "pipefail", "-c", script], status)

    def _execute(self, command, status=0):
        options = {"cwd": self.folder, "env": self._environment, "timeout": 300}
        result = subprocess.run(command, capture_output=True, errors="replace", **options)
        assert result.returncode == status, f"{command[-1]}\n{result.stderr}"
        return result

    def follow(self, page, heading=None):
        """Runs the sh and python blocks of a page, or of one section.

        A yaml block that starts with `# NAME` is saved as NAME.
        """
        text = (ROOT / page).read_text()
        if heading:
            text = text.split(f"\n## {heading}\n")[1].split("\n## ")[0]
        blocks = re.findall(r"^```(\w+)\n(.*?)^```$", text, re.M | re.S)
        assert any(language in ("sh", "python") for language, _ in blocks)
        for language, block in blocks:
            if language == "yaml" and (name := re.match(r"# (\S+\.yaml)", block)):
                (self.folder / name[1]).write_text(block)
            elif language == "sh":
                self.run(SET_UP.sub("", block).replace("./dev run", "ktmerge run"))
            elif language == "python":
                self._execute([sys.executable, "-c", block])


@pytest.fixture
def shell(tmp_path):
    return Shell(tmp_path)


@pytest.fixture
def shell_with(tmp_path):
    """Takes the name of an environment that `./dev peers` installs."""

    def make(name):
        prefix = Path(os.environ.get("KTM_PEERS") or ROOT / ".peers", name).resolve()
        if not (prefix / "bin").is_dir():
            pytest.skip(f"{name} is not in $KTM_PEERS; ./dev peers installs it")
        return Shell(tmp_path, prefix)

    return make


@pytest.fixture(scope="session")
def lep_data():
    default = ROOT.parent / "shared"
    folder = Path(os.environ.get("KTM_SHARED", default)) / "lep"
    if not folder.is_dir():
        pytest.skip(f"the LEP data are not in the shared folder, {folder}")
    return folder
