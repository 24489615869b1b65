"""The manual's commands work, and its links lead somewhere."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from ktmerge._library import program

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

# These would install, or run this test again. CI runs them on their own.
SET_UP = re.compile(
    r"^(git|cd|pip|sudo|cmake|docker|export PATH|\./dev (test|lint|bench))\b.*", re.M
)


def blocks_of(page):
    return re.findall(r"^```(\w+)\n(.*?)^```$", (ROOT / page).read_text(), re.M | re.S)


def run_block(language, text, folder):
    path = os.pathsep.join([str(folder / "build"), str(Path(sys.executable).parent)])
    environment = {
        **os.environ,
        "PATH": path + os.pathsep + os.environ["PATH"],
        "PYTHONPATH": str(ROOT / "python"),
    }
    if language == "sh":
        script = SET_UP.sub("", text).replace("./dev run", "ktmerge run")
        command = ["bash", "-euo", "pipefail", "-c", script]
    else:
        command = [sys.executable, "-c", text]
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, timeout=300)
    assert result.returncode == 0, f"{text}\n{result.stderr.decode()}"


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/api.md"])
def test_commands_work_in_the_order_shown(page, tmp_path):
    """Runs the sh and python blocks. A yaml block that starts with `# NAME` is saved as NAME."""
    for package in ("awkward", "vector", "matplotlib", "babyyoda", "pythia8mc"):
        pytest.importorskip(package)
    (tmp_path / "build").symlink_to(Path(program()).resolve().parent)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    blocks = blocks_of(page)
    assert any(language in ("sh", "python") for language, _ in blocks)
    for language, text in blocks:
        if language == "yaml" and (name := re.match(r"# (\S+\.yaml)", text)):
            (tmp_path / name[1]).write_text(text)
        elif language in ("sh", "python"):
            run_block(language, text, tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)[^)]*\)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
