# FCC-ee above the top threshold: the light-quark background; top pairs are another process.
energy: 365 GeV
isr: true
massive-quarks: b
merging-scale: 15 GeV
events: 1M
output: fcc-ee-365.hepmc.gz

# The spread of the conceptual design report, Eur. Phys. J. Spec. Top. 228 (2019) 261. With it,
# Rivet needs --ignore-beams.
# beam-spread: 0.192%
