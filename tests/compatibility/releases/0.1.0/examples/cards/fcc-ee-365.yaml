# FCC-ee above the top threshold: the light-quark background; top pairs are another process. The
# beam spread is that of the conceptual design report, Eur. Phys. J. Spec. Top. 228 (2019) 261.
energy: 365 GeV
isr: true
beam-spread: 0.192%
massive-quarks: b
merging-scale: 15 GeV
events: 1M
output: fcc-ee-365.hepmc.zst
