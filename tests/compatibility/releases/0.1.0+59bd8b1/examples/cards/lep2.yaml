# LEP 2 at 189 GeV: q qbar. WW and ZZ are other processes, and are not included. Rivet's analyses
# need --hadronize. The measurements are corrected for radiation from the beams, so it is off.
energy: 189 GeV
y-ini: 10^-2.4
events: 1M
output: lep2.hepmc.gz
histograms: lep2.yoda

# For the events as they reached the detectors, but for the many that return to the Z:
# isr: true
# min-energy: 160 GeV
