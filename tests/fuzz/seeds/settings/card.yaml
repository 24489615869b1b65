# A comment
Energy: 0.24 TeV
y_ini: 10^-2.4
	events:	1_000k
isr: yes
polarisation: [-80%, 0.3]
flavours:
  - b
  - c
output: ["a b.lhe", 'c.h5']
