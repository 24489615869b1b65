# FCC-ee as a Higgs factory: the q qbar (gamma) background, with its radiative return to the Z.
energy: 240 GeV
isr: true
massive-quarks: b
merging-scale: 10 GeV
events: 1M
output: fcc-ee-240.hepmc.gz

# Hadrons as they reach a detector; --hadronize=false gives partons. The vertex spread and the
# cylinder, in mm, are those of FCC-ee's own samples (github.com/HEP-FCC/FCC-config), and the full
# angle between the beams is the machine's.
hadronize: true
vertex-spread: [0.0098, 2.54e-5, 0.64]
crossing-angle: 0.03
decay-cylinder: [2250, 2500]

# The spread of the conceptual design report, Eur. Phys. J. Spec. Top. 228 (2019) 261. With it,
# Rivet needs --ignore-beams.
# beam-spread: 0.165%
