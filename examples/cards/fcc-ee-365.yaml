# FCC-ee above the top threshold: the light-quark background; top pairs are another process.
energy: 365 GeV
isr: true
massive-quarks: b
merging-scale: 15 GeV
events: 1M
output: fcc-ee-365.hepmc.gz

# Hadrons as they reach a detector; --hadronize=false gives partons. The vertex spread and the
# cylinder, in mm, are those of FCC-ee's own samples (github.com/HEP-FCC/FCC-config), and the full
# angle between the beams is the machine's.
hadronize: true
vertex-spread: [0.0273, 4.88e-5, 1.33]
crossing-angle: 0.03
decay-cylinder: [2250, 2500]

# The spread of the conceptual design report, Eur. Phys. J. Spec. Top. 228 (2019) 261. With it,
# Rivet needs --ignore-beams.
# beam-spread: 0.192%
