# FCC-ee on the Z pole, with massive b quarks. The beam spread includes beamstrahlung, and is that of
# the conceptual design report, Eur. Phys. J. Spec. Top. 228 (2019) 261.
energy: 91.1876 GeV
isr: true
beam-spread: 0.132%
massive-quarks: b
merging-scale: 6 GeV
events: 1M
output: fcc-ee-91.hepmc.zst
