# LEP 2 at 189 GeV: q qbar (gamma) with little energy lost to the photons. Without min-energy, most
# events return to the Z. WW and ZZ are other processes, and are not included.
energy: 189 GeV
isr: true
min-energy: 160 GeV
y-ini: 10^-2.4
events: 1M
output: lep2.lhe.gz
histograms: lep2.yoda
