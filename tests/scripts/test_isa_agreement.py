"""What docs/performance.md says is equal between instruction sets."""

import json
import runpy
from pathlib import Path

import pytest

import ktmerge

compare = runpy.run_path(Path(__file__).parents[2] / "bench/isa_agreement.py")["compare"]

EVENTS = 50_000
QUICK = {"max_partons": 4, "normalisation_error": 0.02, "backend": "cpu", "threads": 1}
RADIATING = {"energy": 240, "isr": True, "massive_quarks": "b", "weights": "mur=2"}
# The manual's highest rate, 4 in a million, gives more than this once in 17,000 samples.
MOST_OTHER_SHOWERS = 3


def generator(isa, **settings):
    try:
        return ktmerge.Generator(isa=isa, **QUICK, **settings)
    except ktmerge.BadInput as error:
        if isa not in ("avx2", "avx512") or isa not in str(error):
            raise
        pytest.skip(f"this processor lacks the instruction set {isa}")


@pytest.mark.parametrize("settings", [{}, RADIATING], ids=["plain", "radiating"])
@pytest.mark.parametrize("isa", ["scalar", "avx2", "avx512"])
def test_events_differ_from_the_baseline_by_rounding(isa, settings):
    found = compare(generator(isa, **settings), generator("baseline", **settings), EVENTS)
    assert found.share_with_equal_momenta < 0.5
    assert found.other_hard_events == 0
    assert found.other_showers <= MOST_OTHER_SHOWERS
    assert found.largest_hard_gev < 1e-7
    assert found.median_final_gev < 1e-5
    assert found.largest_final_gev < 1e-3
    # The shower works out its part of a variation in single precision.
    assert found.largest_relative_weight < (1e-4 if "weights" in settings else 1e-10)
    assert found.relative_cross_section < 1e-11


def test_one_instruction_set_repeats_every_bit():
    found = compare(generator("auto", **RADIATING), generator("auto", **RADIATING), 5000)
    assert found.share_with_equal_momenta == 1
    assert found.largest_relative_weight == found.relative_cross_section == 0


def test_the_comparison_sees_other_events_and_other_showers():
    assert compare(generator("auto"), generator("auto", seed=2), 1000).other_hard_events == 1000
    assert compare(generator("auto"), generator("auto", no_shower=True), 1000).other_showers > 500


@pytest.mark.parametrize("precision", ["double", "mixed"])
def test_shards_of_two_instruction_sets_merge(shell, precision):
    run = f"ktmerge run --max-partons 4 --backend cpu --precision {precision} --events 2000 --json"
    whole = json.loads(shell.run(f"{run} -o none").stdout)
    shell.run(f"{run} --shard 1/2 -o 1.lhe && {run} --shard 2/2 --isa scalar -o 2.lhe")
    merged = json.loads(shell.run("ktmerge merge 1.lhe 2.lhe -o all.lhe --json").stdout)
    assert merged["events"] == 2000
    assert abs(merged["cross_section_pb"] - whole["cross_section_pb"]) < 0.1 * whole["error_pb"]
