# FCC-ee on the Z pole, with massive b quarks. To compare with LEP's measurements, use lep1.yaml.
energy: 91.2 GeV
isr: true
massive-quarks: b
merging-scale: 6 GeV
events: 1M
output: fcc-ee-91.hepmc.gz

# The spread, with beamstrahlung, of the conceptual design report, Eur. Phys. J. Spec. Top. 228
# (2019) 261. It lowers the cross section by 0.4%. With it, Rivet needs --ignore-beams.
# beam-spread: 0.132%
