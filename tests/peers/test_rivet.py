"""Rivet reads our events. No test here compares them with a measurement."""

import json
import math
import re
from pathlib import Path

import pytest
from hepmc_text import read_events

HERE = Path(__file__).parent
CARDS = sorted((HERE.parents[1] / "examples/cards").glob("*.yaml"))
QUICK = "--max-partons 4 --normalisation-error 0.02"
# Of Rivet's analyses, those that choose their histograms by energy are the strictest.
STRICT_ANALYSIS = "ALEPH_2004_I636645"
DIGITS = 2e-6  # YODA writes seven


@pytest.fixture
def rivet(shell_with):
    return shell_with("rivet")


def make_events(rivet, flags):
    return json.loads(rivet.run(f"ktmerge run {flags} {QUICK} --json").stdout)


def sums_in(rivet, name):
    return json.loads(rivet.run(f"python '{HERE}/dump_rivet.py' {name}").stdout)


def analyse(rivet, arguments):
    rivet.run(f"rivet -q {arguments} -o rivet.yoda")
    return sums_in(rivet, "rivet.yoda")


def expect_weights(sums, events, suffixes):
    assert sum(path.startswith("/_XSEC") for path in sums) == len(suffixes)
    totals = [sum(weights) for weights in zip(*(event.weights for event in events), strict=True)]
    for suffix, total in zip(suffixes, totals, strict=True):
        counted = {"entries": len(events), "weight": total}
        assert sums[f"/RAW/_EVTCOUNT{suffix}"] == pytest.approx(counted, rel=DIGITS)
        cross_section = events[-1].cross_section * total / totals[0]
        assert sums[f"/_XSEC{suffix}"]["pb"] == pytest.approx(cross_section, rel=DIGITS)


def counted_particles(event):
    """By the cut of MC_FSPARTICLES: |eta| under 5."""
    return sum(math.hypot(x, y) > abs(z) / math.sinh(5) for x, y, z, _ in event.final)


def test_the_recipe_of_the_manual(rivet):
    rivet.follow("docs/rivet-and-delphes.md", "Rivet")
    sums, events = sums_in(rivet, "rivet.yoda"), read_events(rivet.folder / "lep1.hepmc.gz")
    expect_weights(sums, events, ["", "[mur=0.5]", "[mur=2]"])
    assert sums["/RAW/DELPHI_1996_I424112/d11-x01-y01"]["entries"] > 0.99 * len(events)
    assert (rivet.folder / "plots/DELPHI_1996_I424112/d11-x01-y01.png").stat().st_size > 0


# The partons fill more than one batch, and so more than one gzip member.
@pytest.mark.parametrize(
    "flags",
    [
        "--events 5000 --weighted --energy 240 --isr",
        "--events 300 --hadronize --enhance 4=3 --shard 2/2",
    ],
)
def test_cross_sections_weights_and_particles(rivet, flags):
    result = make_events(rivet, f"{flags} --weights mur=2,alpha-s=0.13 -o a.hepmc.gz")
    sums = analyse(rivet, "-a MC_FSPARTICLES a.hepmc.gz")
    events = read_events(rivet.folder / "a.hepmc.gz")
    assert len(events) == result["events"]
    assert sums["/_XSEC"]["pb"] == pytest.approx(result["normalisation_pb"], rel=DIGITS)
    expect_weights(sums, events, ["", "[mur=2]", "[alpha-s=0.13]"])
    particles = sum(event.weights[0] * counted_particles(event) for event in events)
    mean = particles / sum(event.weights[0] for event in events)
    assert sums["/RAW/MC_FSPARTICLES/Mult"]["mean"] == pytest.approx(mean, rel=10 * DIGITS)


@pytest.mark.parametrize("card", CARDS, ids=lambda card: card.stem)
def test_every_card_as_it_stands(rivet, card):
    output = re.search(r"^output: (\S+)", card.read_text(), re.M)[1]
    has_analyses = card.stem in ("lep1", "lep2")
    analysis = STRICT_ANALYSIS if has_analyses else "MC_XS"
    result = make_events(rivet, f"'{card}' --events 100 {'--hadronize' if has_analyses else ''}")
    sums = analyse(rivet, f"-a {analysis} {output}")
    assert sums["/_XSEC"]["pb"] == pytest.approx(result["normalisation_pb"], rel=DIGITS)
    assert max(sums[path]["entries"] for path in sums if f"/RAW/{analysis}/" in path) >= 100


def test_the_z_pole_of_fcc_ee_suits_lep_analyses_without_its_crossing_angle(rivet):
    make_events(rivet, "examples/cards/fcc-ee-91.yaml --events 100 --crossing-angle 0")
    sums = analyse(rivet, f"-a {STRICT_ANALYSIS} fcc-ee-91.hepmc.gz")
    assert max(sums[path]["entries"] for path in sums if f"/RAW/{STRICT_ANALYSIS}/" in path) >= 100


def test_a_beam_spread_and_zstd_as_the_manual_advises(rivet):
    flags = "--events 100 --beam-spread 0.2% --weights mur=2 -o a.hepmc.zst -o a.hepmc.gz"
    make_events(rivet, flags)
    sums = analyse(rivet, "-a MC_XS --ignore-beams <(zstdcat a.hepmc.zst)")
    expect_weights(sums, read_events(rivet.folder / "a.hepmc.gz"), ["", "[mur=2]"])
