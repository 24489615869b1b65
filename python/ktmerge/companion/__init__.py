"""The commands `ktmerge plot` and `lep`, the fit of the tune, and the bridge to Pythia."""
