"""The decays of single particles, beside Pythia's."""

import numpy as np
import particle
import pytest

import ktmerge

COPIES = 25
COUNTED = (22, 11, 13, 211, 111, 321, 310, 221, 113, 223, 313, 333, 2212, 3122, 421, 411, 431, 4122)


@pytest.fixture(scope="module")
def hadronizers():
    return ktmerge.Hadronizer(), ktmerge.Hadronizer(hadronizer="pythia")


def at_rest(code, events):
    count = events * COPIES
    mass, zeros = np.full(count, particle.Particle.from_pdgid(code).mass / 1000), np.zeros(count)
    return ktmerge.Record.from_columns(
        particle_offsets=np.arange(0, count + 1, COPIES),
        id=np.full(count, code),
        status=np.ones(count, int),
        e=mass,
        mass=mass,
        px=zeros,
        py=zeros,
        pz=zeros,
    )


def sums_by_event(record):
    p = record.particles
    code, final = np.abs(p.id), p.status == 1
    charged = final & np.isin(code, (11, 13, 211, 321, 2212))
    terms = {f"yield of {c}": code == c for c in COUNTED} | {
        "charged": charged,
        "charged energy": charged * p.e,
        "squared charged energy": charged * p.e**2,
        "energy of neutrinos": np.isin(code, (12, 14, 16)) * p.e,
        "energy of leptons": np.isin(code, (11, 13)) * p.e,
        "energy of charm": np.isin(code, (411, 421, 431, 4122)) * p.e,
        "squared mass of rho": (code == 113) * p.mass**2,
    }
    return {
        name: np.add.reduceat(term.astype(float), p.offsets[:-1]) for name, term in terms.items()
    }


@pytest.mark.parametrize("code", [511, -521, 531, 5122, 421, -411, 431, 4122, 443, 15, 223, 221])
def test_products_and_spectra_are_those_of_pythia(hadronizers, code):
    events = 100 if code == 15 else 400  # Pythia's taus are slow
    ours, theirs = (sums_by_event(each.apply(at_rest(code, events))) for each in hadronizers)
    for name, a in ours.items():
        b = theirs[name]
        error = np.sqrt((a.var() + b.var()) / events)
        assert abs(a.mean() - b.mean()) <= 4 * error + 0.005 * b.mean(), name
    assert ours["charged"].mean() > COPIES / 2
