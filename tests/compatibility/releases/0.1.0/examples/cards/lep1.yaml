# LEP 1: hadronic Z decays. The measurements are corrected for radiation from the beams, so it is off.
energy: 91.1876 GeV
y-ini: 10^-2.4
max-partons: 6
events: 1M
output: lep1.lhe.gz
histograms: lep1.yoda
