"""The settings that the tune `lep` fits, each with the range that the fit covers."""

from .resolved import resolved_number

Ranges = dict[str, tuple[float, float]]

OF_SHOWER: Ranges = {"alpha-s": (0.1165, 0.12), "shower-cutoff": (0.7, 0.95)}
OF_MOMENTA: Ranges = {
    "lund-a": (0.55, 0.85),
    "lund-b": (0.72, 1.02),
    "lund-sigma": (0.295, 0.335),
    "wide-pt-share": (0.04, 0.12),
}
# Only identified particles constrain these.
OF_FLAVOUR: Ranges = {
    "bowler-b": (0.88, 1.08),
    "strange-suppression": (0.195, 0.23),
    "diquark-suppression": (0.073, 0.088),
    "vector-ratio-ud": (0.46, 0.64),
    "eta-suppression": (0.55, 0.75),
}
# The fit takes and reports these names too.
PYTHIA_NAMES = {
    "StringZ:aLund": "lund-a",
    "StringZ:bLund": "lund-b",
    "StringPT:sigma": "lund-sigma",
    "StringPT:enhancedFraction": "wide-pt-share",
}


def string_flags(tune: str) -> tuple[str, ...]:
    """They give the strings of this tune to a run with another."""
    keys = OF_MOMENTA | OF_FLAVOUR
    return tuple(f"--{key}={resolved_number(key, tune=tune, hadronize=True)}" for key in keys)
