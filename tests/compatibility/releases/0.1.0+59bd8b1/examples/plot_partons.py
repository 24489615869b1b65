"""From a run to a plot: the energy of the most energetic gluon, by matrix-element multiplicity."""

import awkward as ak
import matplotlib.pyplot as plt
import numpy as np

import ktmerge

events = ktmerge.generate(100_000, max_partons=4)
partons = events.particles.to_awkward()
gluons = partons[partons.id == 21]
energy = ak.to_numpy(ak.fill_none(ak.max(gluons.energy, axis=1), 0))

width = 1  # GeV
weights = events.weights[:, 0] / len(events) / width
samples = [events.hard.counts == n for n in (2, 3, 4)]
plt.hist(
    [energy[chosen] for chosen in samples],
    weights=[weights[chosen] for chosen in samples],
    bins=np.arange(0, 47, width).tolist(),
    label=[f"{n} matrix-element partons" for n in (2, 3, 4)],
    stacked=True,
    histtype="stepfilled",
)
plt.xlabel("Energy of the most energetic gluon (GeV)")
plt.ylabel("dσ/dE (pb/GeV)")  # noqa: RUF001
plt.legend()
plt.savefig("gluon_energy.png")
