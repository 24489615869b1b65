""".ci/check-abi fails for each kind of break in the C interface, and lets additions pass."""

import runpy
import shutil
import subprocess
import sys

import pytest
from release import HERE, Release

SCRIPT = HERE.parents[1] / ".ci/check-abi"
# What is replaced, by what, and words of the report.
BREAKS = {
    "a grown struct": (
        "int incomplete_files;",
        "int incomplete_files; double more;",
        "size changed",
    ),
    "a member in the padding": ("char letter; ", "char letter, more;", "data member insertion"),
    "swapped members": ("double pb, error_pb;", "double error_pb, pb;", "offset changed"),
    "a member's type": ("int weighted; ", "float weighted;", "'int weighted' changed"),
    "a member's name": ("int incomplete_files;", "int cut_files;", "incomplete_files"),
    "an enumerator": ("KTM_STOPPED = 3", "KTM_STOPPED = 7", "from value '3' to '7'"),
    "an unreachable enum": ("KTM_G_TO_GG, KTM_G_TO_QQ", "KTM_G_TO_QQ, KTM_G_TO_GG", "GG was 1"),
    "an anonymous enum": (
        "KTM_MAX_OBSERVED = 5000",
        "KTM_MAX_OBSERVED = 50",
        "was 5000, and is 50",
    ),
    "a macro": ('KTM_SOME_TEXT "a"', 'KTM_SOME_TEXT "b"', "KTM_SOME_TEXT was a, and is b"),
    "a parameter's type": ("double y_cut, ktm_m", "float y_cut, ktm_m", "'double' to 'float'"),
    "a further parameter": ("ktm_version(void)", "ktm_version(int part)", "was added"),
    "a lost const": ("ktm_warning_text(const char", "ktm_warning_text(char", "conflicting types"),
    "a callback's signature": (
        "(*should_stop)(void *context",
        "(*should_stop)(int, void *",
        "stop",
    ),
    "a removed function": ("KTM_API void ktm_rates_free(ktm_rates *rates);", "", "1 Removed"),
    "a lost include": ('#include "ktmerge/yoda.h"', "", "ktmerge.h no longer declares"),
    "a sized struct's order": (
        "size_t size; ",
        "size_t size, more;",
        "offsetof(ktm_writer_options",
    ),
    "behind a sized struct": ("double energy[2];", "double energy[3];", "sizeof(ktm_beam_pair)"),
}
ADDITIONS = {
    "a function": (
        "KTM_API void ktm_rates_free",
        "KTM_API int ktm_new(void); KTM_API void ktm_rates_free",
    ),
    "an enumerator": ("KTM_DURHAM, KTM_CAMBRIDGE", "KTM_DURHAM, KTM_CAMBRIDGE, KTM_JADE"),
    "a sized struct's end": ("} ktm_writer_options;", "double more; } ktm_writer_options;"),
    "the version": ("KTM_VERSION_PATCH 0", "KTM_VERSION_PATCH 1"),
}

pytestmark = pytest.mark.skipif(
    not shutil.which("abidiff"), reason="abigail-tools is not installed"
)


def edited_headers(folder, before="", after=""):
    """Stored ones, whose text stays as it is, and two macros with values."""
    folder = Release(HERE / "releases/0.1.0+59bd8b1").unpack("source.tar.xz", folder) / "include"
    with open(folder / "ktmerge/status.h", "a") as status:
        status.write('#define KTM_SOME_TEXT "a"\n#define KTM_VERSION_PATCH 0\n')
    holders = [path for path in folder.rglob("*.h") if before in path.read_text()]
    assert holders
    for path in holders:
        path.write_text(path.read_text().replace(before, after))
    return folder


@pytest.fixture(scope="module")
def report_on(tmp_path_factory):
    script = runpy.run_path(str(SCRIPT))

    def interface(*edit):
        folder = tmp_path_factory.mktemp("interface")
        return script["Interface"](edited_headers(folder, *edit), folder / "a.so")

    old = interface()

    def report(*edit):
        new = interface(*edit)
        return "\n".join(script["breaks"](old, new, new.library))

    return report


@pytest.mark.parametrize("kind", BREAKS)
def test_a_break_is_named(kind, report_on):
    before, after, words = BREAKS[kind]
    assert words in report_on(before, after)


@pytest.mark.parametrize("kind", ADDITIONS)
def test_an_addition_passes(kind, report_on):
    assert report_on(*ADDITIONS[kind]) == ""


def test_the_script_fails_for_a_library_without_the_functions_of_its_headers(today, tmp_path):
    today.run("cc", "-shared", "-xc", "-", "-o", tmp_path / "a.so", input="void ktm_run(void) {}")
    command = [sys.executable, SCRIPT, tmp_path / "a.so"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 1
    assert "lacks ktm_merge\n" in result.stdout and "lacks ktm_run\n" not in result.stdout
