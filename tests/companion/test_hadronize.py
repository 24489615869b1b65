"""The hadrons of both hadronizers: from the command, and from the Python class."""

import json
import os

import numpy as np
import pytest

from ktmerge import BadInput, Generator, Hadronizer, Record, read, read_record, write

QUICK = {"max_partons": 4, "normalisation_error": 0.05}
STRING, SHOWERED = 79, 71


def sums(record, chosen, groups=None):
    """Four-momenta of the chosen particles, added by event or by group."""
    p = record.particles
    groups = np.repeat(np.arange(len(record)), p.counts) if groups is None else groups
    columns = p.e, p.px, p.py, p.pz
    return np.array([np.bincount(groups[chosen], c[chosen], groups.max() + 1) for c in columns])


def expect_balanced_vertices(record):
    p = record.particles
    before = np.repeat(record.vertices.offsets[:-1], p.counts) - 1
    ending = sums(record, p.end_vertex > 0, before + p.end_vertex)
    np.testing.assert_allclose(sums(record, p.vertex > 0, before + p.vertex), ending, atol=2e-4)


@pytest.fixture(params=["lund", "pythia"])
def hadronizer(request):
    if request.param == "pythia":
        pytest.importorskip("pythia8mc")
        pytest.importorskip("awkward")
    return request.param


@pytest.fixture(scope="module")
def partons():
    """At this energy many strings are so light that they exchange momentum."""
    return Generator(energy=30, isr=True, shower_cutoff=0.5, **QUICK).take_record(600)


def test_the_command_keeps_the_history_and_the_weights(sample):
    before, after = read_record(sample / "partons.hepmc"), read_record(sample / "hadrons.hepmc")
    result = json.loads((sample / "result.json").read_text())
    assert (result["events"], result["failed"], len(after)) == (2500, 0, 2500)
    assert result["cross_section_pb"] == read(sample / "partons.hepmc").summary.cross_section_pb
    assert after.run.weight_names == before.run.weight_names
    np.testing.assert_array_equal(after.weights, before.weights)
    p, q = before.particles, after.particles
    kept = ~np.isin(q.status, (1, 2, STRING))
    for column in ("id", "e", "px", "colour", "anticolour", "first_mother", "last_mother"):
        np.testing.assert_array_equal(getattr(q, column)[kept], getattr(p, column))
    np.testing.assert_array_equal(q.status[kept], np.where(p.status == 1, SHOWERED, p.status))
    stable = {11, 12, 13, 14, 16, 22, 130, 211, 321, 2112, 2212}
    assert set(np.abs(q.id[q.status == 1])) == stable
    assert result["particles_per_event"] == np.sum(q.status == 1) / 2500


def test_the_hepmc_library_reads_neutral_events(sample):
    pyhepmc, particle = pytest.importorskip("pyhepmc"), pytest.importorskip("particle")
    with pyhepmc.open(sample / "hadrons.hepmc") as file:
        for _, event in zip(range(50), file, strict=False):
            final = [p.pid for p in event.particles if p.status == 1]
            assert len(final) > 3
            assert sum(map(particle.pdgid.three_charge, final)) == 0


def test_the_class_gives_the_events_of_the_command(sample, tmp_path):
    partons = read_record(sample / "partons.hepmc")
    with Hadronizer(seed=7, tune="lep") as hadronizer:
        parts = hadronizer.apply(partons[:45]), hadronizer.apply(partons[45:100])
    expected = read_record(sample / "hadrons.hepmc")[:100].particles
    np.testing.assert_array_equal(np.concatenate([p.particles.id for p in parts]), expected.id)
    assert write(tmp_path / "a.hepmc", parts[0]) == ()
    assert "hadronize: true" in (tmp_path / "a.hepmc").read_text()


def test_each_vertex_balances_and_each_decay_lies_on_its_flight(partons, hadronizer):
    hadrons = Hadronizer(hadronizer=hadronizer).apply(partons)
    expect_balanced_vertices(hadrons)
    p = hadrons.particles
    assert np.array_equal(p.status == 1, p.end_vertex == 0)
    assert np.sum(p.status == STRING) > 1.02 * len(hadrons)
    end = np.repeat(hadrons.vertices.offsets[:-1], p.counts) + p.end_vertex - 1
    k0s = p.id == 310
    assert k0s.sum() > 300
    flight = hadrons.vertices.x[end[k0s]] - p.x[k0s]
    np.testing.assert_allclose(flight, (p.lifetime * p.px)[k0s] / p.mass[k0s], atol=1e-6)
    assert p.lifetime[k0s].mean() == pytest.approx(26.84, rel=4 / np.sqrt(k0s.sum()))


def test_the_flags_of_decays_and_of_the_collision_act(partons, hadronizer):
    limits = {"max_ctau": 50, "decay_cylinder": (30, 40), "stable": (111, 411)}
    collision = {"vertex_spread": (0.01, 0, 0.4), "crossing_angle": 0.2, "record": "final"}
    hadrons = Hadronizer(hadronizer=hadronizer, **limits, **collision).apply(partons)
    p = hadrons.particles
    assert set(p.status) == {1, 4}
    assert {111, 411, -411, 310, 3122} <= set(p.id) and 421 not in p.id
    # Pythia measures the cylinder from the collision.
    assert 25 < np.hypot(p.x, p.y).max() < 30.05 and 30 < np.abs(p.z).max() < 42
    assert hadrons.origin.std(axis=0) == pytest.approx([0.01, 0, 0.4, 0], rel=0.12)
    expected = 30 * np.array([1 / np.cos(0.1), np.tan(0.1), 0, 0])
    np.testing.assert_allclose(sums(hadrons, p.status == 1).T, [expected] * 600, atol=1e-4)


def test_the_flags_of_strings_act(partons, hadronizer):
    given = partons.particles
    without_s = partons[~np.logical_or.reduceat(np.abs(given.id) == 3, given.offsets[:-1])]
    made = Hadronizer(hadronizer=hadronizer, strange_suppression=0, diquark_suppression=0)
    p = made.apply(without_s).particles
    mother = np.repeat(p.offsets[:-1], p.counts) + p.first_mother - 1
    primary = np.abs(p.id[(p.status[mother] == STRING) & (p.first_mother > 0)])
    assert len(primary) > 3000 and primary.max() < 1000
    assert not {311, 313, 321, 323} & set(primary)


def two_events(*second):
    """A good event, and one of these (id, colour, anticolour) at rest as a whole."""
    rows = [(2, 501, 0), (-2, 0, 501), *second]
    angle = np.array([0, np.pi, *(2 * np.pi * np.arange(len(second)) / len(second))])
    code, colour, anticolour = np.array(rows).T
    zeros, mass = np.zeros(len(rows)), 1.777 * (np.abs(code) == 15)
    momenta = {
        "e": np.hypot(200, mass),
        "px": 200 * np.cos(angle),
        "py": 200 * np.sin(angle),
        "pz": zeros,
    }
    tags = {"id": code, "colour": colour, "anticolour": anticolour, "status": zeros + 1}
    return Record.from_columns(particle_offsets=[0, 2, len(rows)], mass=mass, **tags, **momenta)


def test_what_strings_cannot_take_is_refused_by_name(hadronizer):
    cases = {
        "junction": [(2, 501, 0), (2, 502, 0), (1, 503, 0)],
        "colour line": [(2, 501, 0), (-2, 0, 502)],
        "top": [(6, 501, 0), (-6, 0, 501)],
        "sextet": [(6000001, 501, -502), (-2, 0, 501), (-2, 0, 502)],
        "no colour tags": [(2, 0, 0), (-2, 0, 0)],
    }
    made, good = Hadronizer(hadronizer=hadronizer), two_events((15, 0, 0), (-15, 0, 0))
    for words, particles in cases.items():
        with pytest.raises(BadInput, match=f"event 2\\b.*{words}"):
            made.apply(two_events(*particles))
    taus = made.apply(good)[1]
    assert list(taus.particles.status[:2]) == [2, 2] and 16 in taus.particles.id
    assert np.all(taus.particles.lifetime[:2] > 0)


def test_equal_partons_get_different_hadrons():
    hadronizer, partons = Hadronizer(), two_events((2, 501, 0), (-2, 0, 501))
    hadrons = [
        event for _ in range(2) for event in map(hadronizer.apply(partons).__getitem__, (0, 1))
    ]
    assert len({event.particles.e[-1] for event in hadrons}) == 4


def test_without_python_it_says_how_to_install(ktmerge):
    environment = {**os.environ, "KTMERGE_PYTHON": "/nowhere/python"}
    assert "pip install" in ktmerge("plot", "a.yoda", status=1, env=environment).stderr
