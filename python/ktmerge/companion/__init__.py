"""Hadrons, plots and LEP data: the commands `ktmerge hadronize`, `plot` and `lep`."""
