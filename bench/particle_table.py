"""Prints host/hadrons/particles.def, from Pythia's particle table and the PDG's."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.metadata import version

import particle
import pythia8mc

HEADER = """\
/* Particles and their decays, in GeV and mm. bench/particle_table.py writes this file.
 *
 * Lifetimes, and the masses of particles without a width, are the Particle Data Group's where it
 * has them, through the package `particle` {particle}. All else is from the particle table of
 * Pythia {pythia} (Bierlich et al., arXiv:2203.11601), whose charm and bottom decays go back to
 * the tables of LHCb and DELPHI. docs/decays.md explains the matrix elements.
 *
 * PARTON(code, mass, constituent mass)
 * PARTICLE(code, name, charge, mass, c tau, width, least mass, greatest mass, mean threshold)
 * SELF_CONJUGATE(the same), for one that is its own antiparticle
 * DECAY(branching ratio, matrix element, codes of the products), of the particle above it
 *
 * BY_MASS(angular momentum, factors) multiplies the branching ratio by these, at evenly spaced
 * masses from the least to the greatest. Among products, 83 is a quark or diquark that is drawn for
 * a loop of gluons. */
"""

QUARKS = range(1, 6)
SPECTATOR, LOOP_QUARK = 81, 83
# By Pythia's meMode.
WEAK, LEPTONIC_TAU = 22, 1531
MATRIX_ELEMENTS = {
    1: "THREE_PIONS",
    2: "POLARISED_VECTOR",
    13: "DOUBLE_DALITZ",
    WEAK: "WEAK",
    23: "WEAK_THREE_OR_MORE",
    31: "RADIATIVE",
    91: "STRING",
    92: "ONIUM_STRING",
    **dict.fromkeys((0, 3, 4, 5), "FLAT"),
    **dict.fromkeys((11, 12), "DALITZ"),
    **dict.fromkeys(range(1521, 1562), "TAU"),
    **{40 + n: f"AT_LEAST({n})" for n in range(2, 10)},
    **{50 + n: f"UNLISTED_AT_LEAST({n})" for n in range(2, 10)},
    **{60 + n: f"EXACTLY({n})" for n in range(2, 10)},
}
# In mm. A shorter c tau is written as 0. The neutral pion's is 25 times this.
SHORTEST_CTAU = 1e-6
# The range on either side of a resonance to which Pythia gives none, in widths.
DEFAULT_RANGE = 7
# Branching ratios get a factor at so many masses, if one of them moves by more than this.
PROFILE_POINTS, LEAST_CHANGE = 16, 0.05
S_WAVE = 3
KAONS, NOT_STRANGE = (311, 321, 313, 323), (441, 445, 10441, 20443, 100443, 9000211)


@dataclass(frozen=True)
class Channel:
    ratio: float
    mode: int
    products: tuple[int, ...]


def pythia_generator() -> pythia8mc.Pythia:
    generator = pythia8mc.Pythia("", False)
    generator.readString("Print:quiet = on")
    generator.readString("ProcessLevel:all = off")
    generator.init()
    return generator


def spectator_of(baryon: int) -> int:
    """The diquark that is left when the heaviest quark decays."""
    first, second = baryon // 100 % 10, baryon // 10 % 10
    return 1000 * max(first, second) + 100 * min(first, second) + (1 if first < second else 3)


def channel_of(code: int, listed: pythia8mc.DecayChannel) -> Channel:
    products = [listed.product(i) for i in range(listed.multiplicity())]
    if listed.meMode() == LEPTONIC_TAU:
        return Channel(listed.bRatio(), WEAK, tuple(reversed(products)))
    kaons = [p for p in products if abs(p) in KAONS]
    if code in NOT_STRANGE and len(kaons) == 2 and min(kaons) > 0:
        # Pythia has some strong decays to a K0 where strangeness asks for its antiparticle.
        products[max(i for i, p in enumerate(products) if p == 311)] = -311
    resolved = tuple(spectator_of(code) if p == SPECTATOR else p for p in products)
    return Channel(listed.bRatio(), listed.meMode(), resolved)


def channels_of(table: pythia8mc.ParticleData, code: int) -> list[Channel]:
    """Those of the particle. The antiparticle gets their conjugates, so CP is conserved."""
    entry = table.particleDataEntryPtr(code)
    listed = (entry.channel(i) for i in range(entry.sizeChannels()))
    return [channel_of(code, c) for c in listed if c.onMode() in (1, 2) and c.bRatio() > 0]


def is_parton(table: pythia8mc.ParticleData, code: int) -> bool:
    return code == LOOP_QUARK or table.colType(code) != 0


def all_species(table: pythia8mc.ParticleData) -> list[int]:
    """Leptons, the photon, what strings make, and all that their decays reach."""
    pairs = [10 * a + b for a in QUARKS for b in QUARKS]
    mesons = [10 * pair + spin for pair in pairs for spin in (1, 3)]
    baryons = [1000 * q + 10 * pair + spin for q in QUARKS for pair in pairs for spin in (2, 4)]
    found = {code for code in (*range(11, 17), 22, *mesons, *baryons) if table.isParticle(code)}
    pending = list(found)
    while pending:
        products = {abs(p) for c in channels_of(table, pending.pop()) for p in c.products}
        new = {p for p in products - found if not is_parton(table, p)}
        found |= new
        pending += new
    return sorted(found)


def measured(code: int) -> tuple[float | None, float | None]:
    """The PDG's mass and c tau."""
    try:
        entry = particle.Particle.from_pdgid(code)
    except (particle.ParticleNotFound, particle.InvalidParticle):
        return None, None
    return entry.mass and entry.mass / 1000, entry.ctau if entry.width else None


def by_mass(channel: Channel, ratios: list[float]) -> str:
    factors = ", ".join(f"{round(ratio / channel.ratio, 3):.3g}" for ratio in ratios)
    return f"BY_MASS({max(channel.mode - S_WAVE, 0)}, {factors})"


def elements_of(generator: pythia8mc.Pythia, code: int, channels: list[Channel]) -> list[str]:
    table = generator.particleData
    if table.varWidth(code) and all(len(c.products) == 2 for c in channels):
        low, step = table.mMin(code), (table.mMax(code) - table.mMin(code)) / (PROFILE_POINTS - 1)
        # The tables of widths end just within the range.
        masses = [
            low + step * min(max(i, 1e-6), PROFILE_POINTS - 1.000001) for i in range(PROFILE_POINTS)
        ]
        ratios = [
            [generator.hadronWidths.br(code, *c.products, m) for m in masses] for c in channels
        ]
        usual = slice(PROFILE_POINTS // 4, None)
        if any(max(row[usual]) - min(row[usual]) > LEAST_CHANGE for row in ratios):
            return [by_mass(c, row) for c, row in zip(channels, ratios, strict=True)]
    return [MATRIX_ELEMENTS[c.mode] for c in channels]


def lines_of(generator: pythia8mc.Pythia, code: int) -> Iterator[str]:
    table = generator.particleData
    channels = sorted(channels_of(table, code), key=lambda c: -c.ratio)
    total = sum(c.ratio for c in channels)
    mass, width = table.m0(code), table.mWidth(code)
    measured_mass, measured_ctau = measured(code)
    ctau = measured_ctau or table.tau0(code)
    threshold = sum(c.ratio / total * table.m0(p) for c in channels for p in c.products)
    threshold = threshold if threshold < mass else 0
    shape = [0.0] * 4
    if width == 0:
        mass = measured_mass or mass
    elif table.mMax(code) > 0:
        shape = [width, table.mMin(code), table.mMax(code), threshold]
    else:
        shape = [width, mass - DEFAULT_RANGE * width, mass + DEFAULT_RANGE * width, threshold]
    numbers = [f"{mass:.9g}", f"{ctau if ctau > SHORTEST_CTAU else 0:.5g}"]
    numbers += [f"{x:.6g}" for x in shape]
    macro = "PARTICLE" if table.hasAnti(code) else "SELF_CONJUGATE"
    charge = table.chargeType(code) // 3
    yield f'\n{macro}({code}, "{table.name(code)}", {charge}, {", ".join(numbers)})'
    for c, element in zip(channels, elements_of(generator, code, channels), strict=True):
        products = ", ".join(map(str, c.products))
        yield f"  DECAY({c.ratio / total:.5g}, {element}, {products})"


def text() -> str:
    generator = pythia_generator()
    table = generator.particleData
    lines = [HEADER.format(particle=version("particle"), pythia=version("pythia8mc")[:5])]
    diquarks = [1000 * a + 100 * b + spin for a in QUARKS for b in QUARKS for spin in (1, 3)]
    for code in filter(table.isParticle, (*QUARKS, 21, *diquarks)):
        lines.append(f"PARTON({code}, {table.m0(code):.7g}, {table.constituentMass(code):.7g})")
    for code in all_species(table):
        lines += lines_of(generator, code)
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    sys.stdout.write(text())
