"""Our strings and decays agree with Pythia's: `./dev study oracle` on fewer points and events."""

import runpy
from pathlib import Path

import pytest

for _name in ("pythia8mc", "awkward"):
    pytest.importorskip(_name)

oracle = runpy.run_path(Path(__file__).parents[2] / "bench/studies/oracle.py")
Point = oracle["Point"]

# Each energy, state and set of parameters comes twice.
POINTS = [
    Point("monash", "qq", 22),
    Point("monash", "showered", 91),
    Point("soft", "qqg", 91),
    Point("soft", "showered", 22),
    Point("hard", "qq", 500),
    Point("hard", "qqg", 500),
]
EVENTS = 12_000


@pytest.mark.parametrize("point", POINTS, ids=str)
def test_no_measure_lies_beyond_its_tolerance(point):
    """In so few events the errors outweigh the tolerances, and one of the 342 measures often lies
    beyond three of them by chance. It then has to pass in another, larger sample."""
    doubtful = {d.measure for d in oracle["deviations"](point, EVENTS, seed=2) if d.fails}
    again = oracle["deviations"](point, 2 * EVENTS, seed=3) if doubtful else []
    assert [str(d) for d in again if d.fails and d.measure in doubtful] == []


def test_a_small_change_of_one_parameter_fails():
    point = POINTS[1]
    partons = oracle["partons_of"](point, EVENTS, 2)
    usual = oracle["measure"](point, partons)
    other_seed = oracle["measure"](point, partons, seed=2)
    stranger = oracle["measure"](point, partons, seed=2, strange_suppression=0.25)
    assert [d.measure for d in oracle["compare"](other_seed, usual) if d.fails] == []
    assert "yield K+" in [d.measure for d in oracle["compare"](stranger, usual) if d.fails]
