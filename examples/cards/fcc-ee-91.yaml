# FCC-ee on the Z pole, with massive b quarks. To compare with LEP's measurements, use lep1.yaml.
energy: 91.2 GeV
isr: true
massive-quarks: b
merging-scale: 6 GeV
events: 1M
output: fcc-ee-91.hepmc.gz

# Hadrons as they reach a detector; --hadronize=false gives partons. The vertex spread and the
# cylinder, in mm, are those of FCC-ee's own samples (github.com/HEP-FCC/FCC-config), and the full
# angle between the beams is the machine's.
hadronize: true
vertex-spread: [0.00596, 2.38e-5, 0.397]
crossing-angle: 0.03
decay-cylinder: [2250, 2500]

# The spread, with beamstrahlung, of the conceptual design report, Eur. Phys. J. Spec. Top. 228
# (2019) 261. It lowers the cross section by 0.4%. With it, Rivet needs --ignore-beams.
# beam-spread: 0.132%
