"""The part of each named tune that belongs to Pythia. The rest is in host/settings/tunes.c."""

# Any other tune leaves Pythia's defaults.
STRING_TUNES = {
    "none": (),
    "lep": (
        "StringZ:aLund = 0.58",
        "StringZ:bLund = 0.8",
        "StringPT:sigma = 0.315",
        "StringPT:enhancedFraction = 0.054",
    ),
}
