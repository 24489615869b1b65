# FCC-ee as a Higgs factory: the q qbar (gamma) background, with its radiative return to the Z.
energy: 240 GeV
isr: true
massive-quarks: b
merging-scale: 10 GeV
events: 1M
output: fcc-ee-240.hepmc.gz

# The spread of the conceptual design report, Eur. Phys. J. Spec. Top. 228 (2019) 261. With it,
# Rivet needs --ignore-beams.
# beam-spread: 0.165%
