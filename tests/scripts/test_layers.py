"""The check of the folders' order finds each way of breaking it."""

import subprocess
import sys
from pathlib import Path

import pytest

CHECK = Path(__file__).parents[2] / ".ci/layers.py"
FOLDERS = [
    "include/ktmerge/",
    "kernels/math/",
    "host/base/",
    "host/io/",
    "host/cli/",
    "python/ktmerge/",
    "python/ktmerge/companion/",
]
SOUND = {
    "docs/architecture.md": "# A\n\n## Folders\n\n" + "".join(f"| `{f}` | . |\n" for f in FOLDERS),
    "include/ktmerge/file.h": "int ktm_open(void);\n",
    "kernels/math/lanes.h": "",
    "host/base/error.h": '#include "kernels/math/lanes.h"\n/* for ktm_open */\n',
    "host/io/file.h": '#include "host/base/error.h"\n',
    "host/io/file.c": '#include "host/io/file.h"\nint ktm_open(void) {\n}\n',
    "host/cli/main.c": '#include "ktmerge/file.h"\nint main(void) { ktm_open(); }\n',
    "python/ktmerge/_library.py": "import os\n",
    "python/ktmerge/companion/plot.py": "from .. import _library\n",
}


def check(root, changes):
    for name, text in (SOUND | changes).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return subprocess.run([sys.executable, CHECK, root], capture_output=True, text=True)


def test_a_sound_tree_passes(tmp_path):
    result = check(tmp_path, {})
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    ("file", "text", "words"),
    [
        ("host/base/a.c", '#include "host/io/file.h"', "host/io/ is below host/base/"),
        ("host/base/a.c", "#include <host/io/file.h>", "host/io/ is below host/base/"),
        ("host/base/a.c", '#include "../io/file.h"', "not a path from the root"),
        ("host/base/a.c", '#include "ktmerge/file.h"\nint a = ktm_open();', "calls ktm_open"),
        ("kernels/math/a.h", '#include "host/base/error.h"', "is below kernels/math/"),
        ("host/cli/a.c", '#include "host/io/file.h"', "only the public API"),
        ("host/new/a.c", "", "in no folder of the table"),
        ("host/io/file.h", '#include "host/io/file.c"', "a cycle"),
        ("python/ktmerge/a.py", "def f():\n from .companion import plot", "is below"),
        ("python/ktmerge/a.py", "import ktmerge.companion.plot", "is below"),
    ],
)
def test_a_way_back_is_named(tmp_path, file, text, words):
    result = check(tmp_path, {file: text})
    assert result.returncode == 1
    assert file in result.stderr
    assert words in result.stderr
