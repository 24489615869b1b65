"""hadronize, on the files of other programs."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from ktmerge import Beam, read, read_record
from ktmerge._library import program

DATA = Path(__file__).parents[1] / "io" / "data"
HAS_HDF5 = b"built without HDF5" not in Path(program()).read_bytes()
OUTPUTS = ["out.lhe", "out.hepmc", *["out.h5"] * HAS_HDF5]


@pytest.fixture
def hadronize(ktmerge, tmp_path, monkeypatch):
    """Of a file's text, into every format."""
    monkeypatch.chdir(tmp_path)

    def run(text, *flags, source="in", status=0):
        Path("in").write_text(text)
        flags = [*(f"--output={name}" for name in OUTPUTS), "--processes=1", "--json", "-q", *flags]
        result = ktmerge("hadronize", source, *flags, input=text, status=status)
        return result.stderr if status else json.loads(result.stdout)

    return run


@pytest.mark.parametrize(
    ("name", "source"),
    [("unit-weights.lhe", "in"), ("placeholder.lhe", "in"), ("placeholder.lhe", "-")],
)
def test_the_cross_section_is_stated_and_is_the_mean_weight(hadronize, name, source):
    result = hadronize((DATA / name).read_text(), source=source)
    assert (result["cross_section_pb"], result["warnings"]) == (200, [])
    for events in map(read, OUTPUTS):
        assert events.summary.cross_section_pb == 200
        assert events.weights.tolist() == [[200], [200]]
    text = Path("out.lhe").read_text()
    assert re.search(r' -4 1\n 200 .*<xsecinfo neve="2" totxsec="200"', text, re.DOTALL)
    assert Path("out.hepmc").read_text().count("GenCrossSection 200 ") == 2


@pytest.mark.parametrize("strategy", [1, 2, 3, 4, -1, -2, -3, -4])
@pytest.mark.parametrize("weight", [1, 200, 100, 0.37])
def test_every_strategy_gives_weights_in_pb(hadronize, strategy, weight):
    text = (DATA / "unit-weights.lhe").read_text().replace("0 3 1\n", f"0 {strategy} 1\n")
    result = hadronize(text.replace("\n4 1 1 ", f"\n4 1 {weight} "))
    assert read("in").weights.tolist() == [[weight]] * 2
    assert result["cross_section_pb"] == 200
    assert list(read("out.hepmc").weights[:, 0]) == pytest.approx([200, 200])


def test_hepmc2_with_an_event_that_only_counts_a_trial(hadronize):
    text = (DATA / "three-partons.hepmc2").read_text()
    for barcode, flows in (("10003", "1 1 501"), ("10004", "2 1 502 2 501"), ("10005", "1 2 502")):
        text = re.sub(f"(P {barcode} .*)0\n", rf"\g<1>{flows}\n", text)
    result = hadronize(re.sub("HepMC.*END", r"E 2 0 0 0 0 0 0 0 0 0 0 1 0\n\g<0>", text))
    assert (result["events"], result["warnings"]) == (2, [])
    for events in map(read, OUTPUTS):
        assert events.weights.tolist() == [[400], [0]] and events.summary.cross_section_pb == 200
        assert events.particles.e.sum() == pytest.approx(100) and events.particles.counts[1] == 0


def test_beams_keep_their_directions_and_energies(hadronize):
    text = (DATA / "positron-along-z.lhe").read_text()
    # A boost along z that doubles E + pz.
    boosted = {
        "11 50 50 0": "11 100 25 0",
        "0 0 50 50": "0 0 100 100",
        "0 0 -50 50": "0 0 -25 25",
        "0 40 50": "0 87.5 92.5",
        "0 -40 50": "0 -12.5 32.5",
    }
    for before, after in boosted.items():
        text = text.replace(before, after)
    hadronize(text)
    for events in map(read, OUTPUTS):
        assert events.beams == (Beam(-11, 100), Beam(11, 25))
        assert events.particles.pz.sum() == pytest.approx(75)
    assert "<init>\n -11 11 100 25 " in Path("out.lhe").read_text()
    assert "\n -11 -1 0 0 0 0 0 0 100 100 " in Path("out.lhe").read_text()
    assert "P 1 0 -11 0 0 100 100 0 4\nP 2 0 11 0 0 -25 25 0 4" in Path("out.hepmc").read_text()


def test_every_weight_is_kept_in_pb(hadronize):
    weights = "".join(f'<wgt id="w{i}">{i}</wgt>\n' for i in range(2, 101))
    weights = weights.replace('"w2"', '"scale"').replace("w4", "a b", 1).replace("w5", "a_b", 1)
    text = (DATA / "unit-weights.lhe").read_text().replace("</event>", weights + "</event>")
    hadronize(text, "--histograms=out.yoda")
    for events in map(read, OUTPUTS):
        assert events.weight_names[-1] == "w100"
        np.testing.assert_array_equal(events.weights, [200 * np.arange(1, 101)] * 2)
    histograms = Path("out.yoda").read_text()
    assert re.search(r"BEGIN YODA_HISTO1D.*\[w100\]", histograms)
    assert re.search(r"Path: /_XSEC\[w100\]\n(.*\n)*?# value.*\n20000\s", histograms)
    with pytest.importorskip("pyhepmc").open("out.hepmc") as file:
        record = file.read()
    assert [record.weight(name) for name in ("a_b", "a_b#4", "w100")] == [800, 1000, 20000]


def test_doubts_about_the_input_reach_the_json(hadronize):
    head, event, _ = (DATA / "unit-weights.lhe").read_text().split("<event>")
    head = head.replace("200 2", "-1 -1").replace("11 -11", "2212 -11")
    warnings = hadronize(f"{head}{f'<event>{event}' * 60}</LesHouchesEvents>")["warnings"]
    expected = ["is unknown", "state 0 pb", "no beam remnants", "too narrow"]
    for warning, words in zip(warnings, expected, strict=True):
        assert words in warning


def test_partons_without_colour_tags_are_refused(hadronize):
    head, _, tail = (DATA / "unit-weights.lhe").read_text().rpartition("<event>")
    message = hadronize(f"{head}<event>{tail.replace('501', '0')}", status=2)
    assert "event 2: parton " in message and "has no colour tags" in message
    assert [path.name for path in Path().iterdir()] == ["in"]


def test_a_junction_is_refused_in_les_houches(hadronize):
    head, _, tail = (DATA / "unit-weights.lhe").read_text().rpartition("<event>")
    tail = tail.replace("\n4 1", "\n5 1").replace("-2 1 1 2 0 501", "2 1 1 2 502 0")
    tail = tail.replace("</event>", "1 1 1 2 503 0 0 0 0 0.3 0.3 0 9\n</event>")
    assert re.search("in: event 2.*junction", hadronize(f"{head}<event>{tail}", status=2))


SHOWERED_ELSEWHERE = """HepMC::Version 3.02.06
HepMC::Asciiv3-START_EVENT_LISTING
W Weight
T Showerer\\|1.2\\|
E 17 2 7
U MEV CM
W 4
A 0 GenCrossSection 200 2 -1 -1
A 0 signal_process_id 5
A 4 flow1 501
A 5 flow2 501
A 6 flow1 502
A 7 flow2 502
P 1 0 11 0 0 50000 50000 0 4
P 2 0 -11 0 0 -50000 50000 0 4
V -1 0 [1,2] @ 0.1 0 0 0
P 3 -1 25 0 0 0 60000 60000 22
P 4 -1 1 20000 0 0 20000 0 1
P 5 -1 -1 -20000 0 0 20000 0 1
V -2 0 [3] @ PLACE 0 0 0
P 6 -2 3 0 30000 0 30000 0 1
P 7 -2 -3 0 -30000 0 30000 0 1
HepMC::Asciiv3-END_EVENT_LISTING
"""


def test_history_units_position_and_attributes_are_kept(hadronize):
    assert hadronize(SHOWERED_ELSEWHERE.replace("PLACE", "0.1"))["warnings"] == []
    record = read_record("out.hepmc")
    p = record.particles
    assert list(p.id[:7]) == [11, -11, 25, 1, -1, 3, -3] and record.number[0] == 17
    assert p.e[p.status == 1].sum() == pytest.approx(100)
    strings = np.flatnonzero(p.id == 92)
    assert [list(record.mothers(0, row + 1)) for row in strings] == [[4, 5], [6, 7]]
    assert list(p.x[strings]) == [1, 1]
    assert record.attributes(0)[0, "signal_process_id"] == "5"
    assert "# partons: Showerer 1.2" in Path("out.hepmc").read_text()


def test_partons_at_different_vertices_get_a_warning(hadronize):
    (warning,) = hadronize(SHOWERED_ELSEWHERE.replace("PLACE", "3"))["warnings"]
    assert "different vertices, first in event 1" in warning


def test_a_running_cross_section_gives_way_to_the_final_one(hadronize):
    head, event = SHOWERED_ELSEWHERE.replace("PLACE", "0.1").split("E 17")
    first = event.split("HepMC::")[0].replace("200 2 -1", "150 9 -1")
    hadronize(f"{head}E 16{first}E 17{event}")
    assert re.findall(r"GenCrossSection (\S+)", Path("out.hepmc").read_text()) == ["200", "200"]


def test_taus_get_a_warning_unless_they_are_stable(hadronize):
    taus = "".join(f"{code} 1 1 2 0 0 0 0 0 1.777 1.777 0 -1\n" for code in (15, -15))
    text = (DATA / "unit-weights.lhe").read_text().replace("\n4 1", "\n6 1")
    text = text.replace("</event>", taus + "</event>")
    (warning,) = hadronize(text)["warnings"]
    assert "without their spins" in warning and 15 not in read("out.lhe").particles.id
    assert hadronize(text, "--stable=15", "--force")["warnings"] == []
    assert 15 in read("out.lhe").particles.id
