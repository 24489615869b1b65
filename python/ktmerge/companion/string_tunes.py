"""The part of each named tune that belongs to Pythia. The rest is in host/settings/tunes.c."""

# Any other tune leaves Pythia's defaults.
STRING_TUNES = {
    "none": (),
    "lep": (),
}
