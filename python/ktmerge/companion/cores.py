"""How many processes to start, unless the user says."""

from .resolved import resolved_number


def usable_cores() -> int:
    """The library's default for `threads`, which heeds a batch job's CPU quota."""
    return int(resolved_number("threads"))
