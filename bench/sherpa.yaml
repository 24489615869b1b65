# Sherpa's merged sample with up to five partons, at ktmerge's default inputs.
BEAMS: [11, -11]
BEAM_ENERGIES: 45.5938
PDF_LIBRARY: None

EW_SCHEME: UserDefined
1/ALPHAQED(0): 128.802
ALPHAQED_DEFAULT_SCALE: 0
SIN2THETAW: 0.23155
WIDTH_SCHEME: Fixed
PARTICLE_DATA:
  23: {Mass: 91.1876, Width: 2.4952}
ALPHAS(MZ): 0.118
ORDER_ALPHAS: 1

ME_GENERATORS: [Comix]
PROCESSES:
  - 11 -11 -> 93 93 93{3}:
      Order: {QCD: 0, EW: 2}
      CKKW: pow(10,-1.2)*E_CMS  # y_ini = 10^-2.4

# Partons only, as ktmerge makes them.
FRAGMENTATION: None
MI_HANDLER: None
BEAM_REMNANTS: false
ME_QED: {ENABLED: false}

# A shortened integration.
PSI: {ITMIN: 1500, NOPT: 9, MAXOPT: 1}
INTEGRATION_ERROR: 0.1
