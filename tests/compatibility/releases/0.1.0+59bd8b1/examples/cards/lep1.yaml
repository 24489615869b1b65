# LEP 1: hadronic Z decays, at the energy that Rivet's analyses ask for. They need --hadronize too.
# The measurements are corrected for radiation from the beams, so it is off.
energy: 91.2 GeV
y-ini: 10^-2.4
max-partons: 6
events: 1M
output: lep1.hepmc.gz
histograms: lep1.yoda
