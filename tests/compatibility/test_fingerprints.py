"""The version rises whenever equal settings give other events."""

import json

import pytest
from fingerprints import ADVICE, RUNS, STORE, fingerprints_of, same_events, updated

import ktmerge

STORED = json.loads(STORE.read_text())


def test_the_fingerprints_are_of_this_version():
    advice = "run: PYTHONPATH=python python tests/compatibility/fingerprints.py"
    assert (STORED["version"], list(STORED["runs"])) == (ktmerge.version(), list(RUNS)), advice


@pytest.mark.parametrize("isa", ["auto", "baseline"])
@pytest.mark.parametrize("run", RUNS)
def test_this_version_still_makes_its_events(run, isa):
    assert same_events(fingerprints_of(run, isa=isa), STORED["runs"][run]), ADVICE


@pytest.mark.parametrize(
    "change",
    [
        {"inverse-alpha": 128.8021},  # only the weights, by 1.6e-6
        {"energy": 1000.001},
        {"shower-cutoff": 1.002},  # only a few showers
        {"colour-flow": "tree"},  # only the colours
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_small_change_is_seen(change):
    assert not same_events(fingerprints_of("high energy", **change), STORED["runs"]["high energy"])


def test_other_events_are_stored_only_for_another_version():
    runs = STORED["runs"] | {"default": STORED["runs"]["masses"]}
    with pytest.raises(SystemExit, match=r"default: .*raise the version"):
        updated(STORED, runs, STORED["version"])
    expected = {"version": "99.0.0", "last_with_other_events": STORED["version"], "runs": runs}
    assert updated(STORED, runs, "99.0.0") == expected
    assert updated(STORED, STORED["runs"], "99.0.0") == STORED | {"version": "99.0.0"}
