# ILC at 250 GeV with mostly left-handed electrons and right-handed positrons, for 100/fb. The beam
# spread is a Gaussian of the design's size: the long tail from beamstrahlung is not modelled.
energy: 250 GeV
polarisation: [-0.8, 0.3]
isr: true
beam-spread: 0.17%
massive-quarks: b
merging-scale: 10 GeV
luminosity: 1e5 # 1/pb
output: ilc-250.hepmc.zst
