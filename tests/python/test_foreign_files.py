"""The right weights, beams and cross sections of other programs' files, in Python and analyse."""

import json
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

import ktmerge
from ktmerge import Beam
from ktmerge._library import program

DATA = Path(__file__).parents[1] / "io" / "data"
PARTICLES = """11 -1 0 0 0 0 0 0 50 50 0 0 9
-11 -1 0 0 0 0 0 0 -50 50 0 0 9
2 1 1 2 501 0 30 0 40 50 0 0 9
-2 1 1 2 0 501 -30 0 -40 50 0 0 9"""


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def analyse(*paths, status=0):
    command = [program(), "analyse", *paths, "--json", "--force"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == status, result.stderr
    return result.stderr if status else json.loads(result.stdout)


def event(weight=200, tail="", attributes=""):
    return f"<event{attributes}>\n4 1 {weight} 100 0.0078 0.118\n{PARTICLES}\n{tail}</event>\n"


def lhe(*events, strategy=-4, processes=("200 2",), header="", init="", name="a.lhe"):
    lines = "".join(f"{process} 1 1\n" for process in processes)
    Path(name).write_text(
        f'<LesHouchesEvents version="3.0">\n<header>{header}</header>\n<init>\n'
        f"11 -11 50 50 0 0 0 0 {strategy} {len(processes)}\n{lines}{init}</init>\n"
        f"{''.join(events)}</LesHouchesEvents>\n"
    )
    return name


def changed(name, *replacements):
    text = (DATA / name).read_text()
    for pattern, new in replacements:
        text, count = re.subn(pattern, new, text, flags=re.MULTILINE)
        assert count
    Path(name).write_text(text)
    return name


def expect_warning(warnings, words):
    assert len(warnings) == bool(words), warnings
    assert not words or words in warnings[0]


def last_weights(events):
    return list(zip(events.weight_names, events.weights[-1], strict=True))


@pytest.mark.parametrize(
    ("name", "weights"),
    [
        ("nominal-not-first.hepmc", {"Weight": 200, "MEWeight": 0.001}),
        ("rwgt-and-weights.lhe", {"Default": 200, "up": 220, "down": 180, "other": 0.5}),
        ("weightinfo.lhe", {"Default": 200, "up": 220, "down": 180}),
        ("initrwgt-in-init.lhe", {"Default": 200, "up": 220, "down": 180}),
        ("three-partons.hepmc2", {"Default": 1}),
    ],
)
def test_weights_by_name(name, weights):
    events, report = ktmerge.read(DATA / name), analyse(DATA / name)
    assert last_weights(events) == list(weights.items())
    assert events.summary.cross_section_pb == report["cross_section_pb"] == 200
    assert [row["name"] for row in report["by_weight"]] == list(weights)
    assert report["by_weight"][0]["effective_events"] == len(events)
    assert events.warnings == () and report["warnings"] == []


@pytest.mark.parametrize(
    ("names", "nominal", "warning"),
    [
        *((rf"ME\\|{name}", 200, "") for name in ("DEFAULT", "nominal", "0", "wEIGHT", "")),
        (r"\\|b", 0.001, ""),
        (r"Weight\\|", 200, "but 'Weight' might be"),
        (r"a\\|b", 0.001, "the first, 'a', is taken"),
    ],
)
def test_the_nominal_weight_is_the_one_that_rivet_takes(names, nominal, warning):
    events = ktmerge.read(changed("nominal-not-first.hepmc", (r"^W ME.*", f"W {names}")))
    assert events.weights[-1, 0] == nominal
    expect_warning(events.warnings, warning)


@pytest.mark.parametrize("stated", ["0.005 0.001 2 9 200 2", "200 2 -1 -1 0 0"])
def test_the_cross_section_is_the_nominal_weights(stated):
    name = changed("nominal-not-first.hepmc", ("200 2 -1 -1", stated))
    assert ktmerge.read(name).summary.cross_section_pb == 200


AB = '<weight id="a"/><weight\n id="b"/>'
WGT_A, WGT_B = '<wgt id="a">1</wgt>', '<wgt id="b">2</wgt>'


@pytest.mark.parametrize(
    ("header", "init", "tails", "weights", "warning"),
    [
        (AB, "", [f"<weights>2</weights>{WGT_A}"], {"a": 1, "b": 2}, ""),
        (
            AB,
            f'<weightinfo name="x"/>{AB}',
            [f"<weights>3 1 2</weights>{WGT_A}{WGT_B}"],
            {"x": 3, "a": 1, "b": 2},
            "",
        ),
        (AB, "", [f"{WGT_A}{WGT_B}<weights>3 4</weights>"], {"a": 1, "b": 2, "3": 3, "4": 4}, ""),
        ("", "", ["<weights>3 4</weights>"], {"1": 3, "2": 4}, ""),
        ("", "", ['<weight name="sqme">3</weight>'], {"sqme": 3}, ""),
        ("", "", [f'{WGT_A}<wgt id="a">5</wgt>'] * 2, {"a": 1, "a#2": 5}, ""),
        (AB, "", [WGT_B], {"b": 2}, "lacks 1 of the declared weights, such as 'a'"),
        (AB, "", ["<weights>1 2 3</weights>"], {"a": 1, "b": 2, "3": 3}, "3 numbers for 2"),
        ("", "", [WGT_A, WGT_A + WGT_B], {"a": 1}, "event 2 has a weight that the first one lacks"),
        ("", "", ["<weights>3</weights>", ""], {"1": 200}, "the nominal weight stands in"),
    ],
)
def test_no_les_houches_weight_is_dropped_silently(header, init, tails, weights, warning):
    events = ktmerge.read(lhe(*(event(tail=tail) for tail in tails), header=header, init=init))
    assert last_weights(events) == [("Default", 200), *weights.items()]
    expect_warning(events.warnings, warning)


def test_hundreds_of_weights_reach_the_json_and_the_histograms():
    tail = "".join(f'<wgt id="w{i}">{i}</wgt>\n' for i in range(1, 200))
    report = analyse(lhe(event(tail=tail), event(tail=tail)))
    assert [row["pb"] for row in report["by_weight"]] == pytest.approx([200, *range(1, 200)])
    assert re.search(r"BEGIN YODA_HISTO1D.*\[w199\]", Path("histograms.yoda").read_text())
    np.testing.assert_array_equal(ktmerge.read("a.lhe").weights[:, 1:], [range(1, 200)] * 2)


@pytest.mark.parametrize(
    ("strategy", "processes", "weights", "pb", "warning"),
    [
        *((sign * s, ["200 2"], [200, 200], 200, "") for s in (1, 2, 3, 4) for sign in (1, -1)),
        *((s, ["150 2", "50 1"], [1, 1], 200, "") for s in (1, 2, 3, -4)),
        (2, ["200 2"], [0.3, 0.9], 200, ""),
        (-3, ["200 2"], [1, 1, -1], 200, ""),
        (-4, ["200 2"], [50] * 4, 200, ""),
        (-4, ["200 2"], [20, 180], 200, ""),
        *((s, [p], [100, 300], 200, "") for s in (1, -4) for p in ("-1 -1", "0 0", "1 1", "1 0")),
        (-4, ["-1 -1", "-1 -1"], [100, 300], 200, ""),
        (3, ["1 0"], [1, 1], 1, ""),
        (3, ["-1 -1"], [1, 1], 0, "cross section is unknown"),
        (3, ["1 1"], [100, 300], 200, "does not promise"),
        (-4, ["200 2"], [5000, 5010], 200, "its mean weight is 5005"),
    ],
)
def test_cross_section_by_strategy(strategy, processes, weights, pb, warning):
    events = ktmerge.read(lhe(*map(event, weights), strategy=strategy, processes=processes))
    assert events.summary.cross_section_pb == pytest.approx(pb)
    assert list(events.weights[:, 0]) == weights
    assert events.weights.mean() * events.summary.pb_per_weight == pytest.approx(pb or 1)
    expect_warning(events.warnings, warning)


@pytest.mark.parametrize(("strategy", "attribute"), [(3, "trials"), (4, "ntries")])
def test_trials_count(strategy, attribute):
    events = [event(500, attributes=f' a="b"\n {attribute}="{n}"') for n in (1, 4)]
    summary = ktmerge.read(lhe(*events, strategy=strategy, processes=["1 1"])).summary
    assert (summary.cross_section_pb, summary.pb_per_weight, summary.warnings) == (200, 0.4, ())


def test_a_group_is_one_trial():
    group = f"<eventgroup>\n{event(900)}{event(-600)}</eventgroup>\n"
    events = ktmerge.read(lhe(group, event(100), processes=["0 0"]))
    assert (len(events), events.summary.cross_section_pb) == (3, 200)
    expect_warning(events.warnings, "correlated")


@pytest.mark.parametrize(("process", "warning"), [("-1 -1", ""), ("100 1", "add up to 100")])
def test_xsecinfo_has_the_total(process, warning):
    init = '<xsecinfo neve="1" totxsec="200"/><xsecinfo neve="1" totxsec="9" weightname="a"/>'
    events = ktmerge.read(lhe(event(1), strategy=3, processes=[process], init=init))
    assert events.summary.cross_section_pb == 200
    expect_warning(events.warnings, warning)


def test_beams_are_found_without_their_status():
    low, high = DATA / "beams-status-3-at-100.hepmc", DATA / "beams-status-3-at-200.hepmc"
    assert ktmerge.read(low).beams == (Beam(11, 50), Beam(-11, 50))
    assert "at an energy of 200 GeV" in analyse(low, high, status=2)
    without = changed(high.name, (r"^P (\d) 0 ", r"P \1 -1 "))
    assert "at an energy of 200 GeV" in analyse(low, without, status=2)
    expect_warning(ktmerge.read(without).warnings, "no two beams")


def test_the_first_beam_is_the_one_along_z():
    for name in ("positron-along-z.lhe", "foreign.hepmc", "foreign.hepmc2"):
        assert [beam.id for beam in ktmerge.read(DATA / name).beams] == [-11, 11]
    against_init = changed("positron-along-z.lhe", ("^-11 11 50 50", "11 -11 40 60"))
    assert ktmerge.read(against_init).beams == (Beam(-11, 60), Beam(11, 40))
    expect_warning(analyse(against_init)["warnings"], "not of the centre of mass")


def test_analyse_says_when_files_are_not_one_sample():
    first = lhe(event())
    other_process = lhe(event(20), processes=["20 1"], name="b.lhe")
    expect_warning(analyse(first, other_process)["warnings"], "different processes")
    expect_warning(analyse(first, DATA / "unit-weights.lhe")["warnings"], "0.005 times as much")
    muons = changed("unit-weights.lhe", ("^11 -11", "13 -13"))
    assert "has the beams 13 and -13" in analyse(first, muons, status=2)


@pytest.mark.parametrize("name", ["three-partons.hepmc2", "nominal-not-first.hepmc"])
@pytest.mark.parametrize(("units", "gev"), [("MEV CM", 1e-3), ("keV MM", 1e-6), ("TEV MM", 1e3)])
def test_hepmc_in_any_unit(name, units, gev):
    events, in_gev = ktmerge.read(changed(name, ("GEV MM", units))), ktmerge.read(DATA / name)
    np.testing.assert_allclose(events.particles.e, gev * in_gev.particles.e)
    assert events.beams[0].energy == pytest.approx(50 * gev)
    assert events.summary.cross_section_pb == 200


def test_events_in_other_files_are_missed():
    events = ktmerge.read(lhe(init='<eventfile name="a"/><eventfile name="b"/>'))
    expect_warning(events.warnings, "<eventfile> names are not read")


def test_hepmc2_without_units_warns():
    events = ktmerge.read(changed("three-partons.hepmc2", ("^U .*\n", "")))
    assert list(events.particles.id) == [2, 21, -2] and events.particles.e[0] == 25
    expect_warning(events.warnings, "no units")


@pytest.mark.parametrize(
    ("name", "empty"),
    [
        ("foreign.hepmc", "E 3 0 0\nW 0 0 7\n"),
        ("foreign.hepmc2", "E 3 0 0 0 0 0 0 0 0 0 0 3 0 0 7\n"),
    ],
)
def test_an_event_without_particles_counts(name, empty):
    events = ktmerge.read(changed(name, ("^HepMC.*END", empty + r"\g<0>")))
    assert list(events.particles.counts) == [2, 3, 0] and events.weights[2, 2] == 7


def test_a_weight_without_final_particles_warns():
    events = ktmerge.read(lhe(event(), *[event().replace("2 1 1 2", "2 0 1 2")] * 2))
    expect_warning(events.warnings, "event 2 has a weight but no final particle")


@pytest.mark.parametrize("name", ["a.hepmc", "a.hepmc.gz", "a.hepmc.zst"])
def test_what_pyhepmc_writes_as_hepmc2_and_from_it(name):
    pyhepmc = pytest.importorskip("pyhepmc")
    names = [f"w{i}" for i in range(150)] + ["Weight"]
    settings = {"max_partons": 3, "normalisation_error": 0.05, "energy": 240, "isr": True}
    ours = ktmerge.generate(40, output="ours.hepmc", threads=1, **settings)
    with pyhepmc.open("ours.hepmc") as source, pyhepmc.open(name, "w", format="hepmc2") as copy:
        run = pyhepmc.GenRunInfo()
        run.weight_names = names
        for record in source:
            record.run_info = run
            record.weights = list(map(float, range(151)))
            record.set_units(pyhepmc.Units.MEV, pyhepmc.Units.CM)
            copy.write(record)
    with pyhepmc.open(name) as source, pyhepmc.open("again.hepmc", "w") as copy:
        for record in source:
            copy.write(record)
    for events in map(ktmerge.read, (name, "again.hepmc")):
        assert last_weights(events) == [("Weight", 150), *zip(names[:-1], range(150), strict=True)]
        assert events.beams == (Beam(11, 120), Beam(-11, 120)) and events.warnings == ()
        stated = ktmerge.read("ours.hepmc").weights.mean()
        assert events.summary.cross_section_pb == pytest.approx(stated, rel=0.05)
        order, our_order = np.argsort(events.particles.pz), np.argsort(ours.particles.pz)
        for column in ("e", "px", "id", "colour", "anticolour"):
            read, made = getattr(events.particles, column), getattr(ours.particles, column)
            np.testing.assert_allclose(read[order], made[our_order], rtol=1e-9)
