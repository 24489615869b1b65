"""Each release's commands, flags, card keys, JSON keys and Python names are still there."""

import inventory
import probe
import pytest
from release import RELEASES, differences

from ktmerge._library import library

COMMANDS = sorted({line.split()[0] for release in RELEASES for line in release.lines("flags.txt")})
# Each line runs once, among the files of the first release that has it.
JSON_LINES = {line: r for r in reversed(RELEASES) for line in r.json("json-keys.json")}


@pytest.mark.parametrize("command", COMMANDS)
def test_flags_and_their_choices_are_kept(command, today, skip_unless_possible):
    skip_unless_possible(command)
    ours = inventory.flags_of(today, command)
    for release in RELEASES:
        theirs = [line for line in release.lines("flags.txt") if line.split()[0] == command]
        assert [line for line in theirs if line not in ours] == [], f"of {release}"


def test_schemes_are_kept(release, today):
    assert set(release.lines("schemes.txt")) - set(inventory.schemes_of(today)) == set()


def test_card_keys_take_their_values_and_mean_the_same(release):
    theirs = release.json("card-keys.json")
    ours = {card: probe.meaning_of(library(), card) for card in theirs}
    assert differences(ours, theirs, 1e-15) == []


def test_python_names_and_arguments_are_kept(release):
    assert set(release.lines("python-names.txt")) - set(probe.names()) == set()


@pytest.mark.parametrize(
    ("line", "release"), JSON_LINES.items(), indirect=["release"], ids=lambda v: str(v).split()[0]
)
def test_json_keys_keep_their_types(line, files, today, skip_unless_possible):
    skip_unless_possible(line)
    ours = inventory.json_types(today.ktmerge(line))
    for release in RELEASES:
        for path, theirs in release.json("json-keys.json").get(line, {}).items():
            assert path in ours, f"{release} has {path}"
            # These are null or not by what the machine has.
            may_be_null = path.startswith((".cuda.", ".cpu.name"))
            assert ours[path] == theirs or theirs is None or (may_be_null and not ours[path]), path
