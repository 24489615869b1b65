"""Arithmetic on the counts of gpu_launches.py, for an A100. It is not a measurement."""

from gpu_launches import Request, Share

# NVIDIA's figures for the 40 GB model.
PEAK, MEMORY, BUS, MULTIPROCESSORS = 9.7e12, 1.56e12, 32e9, 108
RESIDENT_THREADS = MULTIPROCESSORS * 65536 // 128
# Assumptions.
ARITHMETIC, STEP_SECONDS = PEAK / 4, 300e-9


def sampling_seconds(screen_instructions: int) -> float:
    """Once through all of the screen's double arithmetic, as if each were a multiply-add."""
    return 2 * screen_instructions / ARITHMETIC


def limits(share: Share) -> dict[str, float]:
    """The seconds that each would allow for the share's amplitudes."""
    each = {
        "arithmetic": share.operations / ARITHMETIC,
        "memory": (share.scratch_bytes + share.tape_bytes) / MEMORY,
        "latency": share.chain * STEP_SECONDS * share.team / RESIDENT_THREADS,
    }
    return {name: share.entries * seconds for name, seconds in each.items()}


def device_seconds(request: Request, screen_instructions: int) -> dict[str, float]:
    """By what they are spent on. Every survivor is sampled again for each of its amplitudes."""
    sampled = request.candidates + sum(share.entries for share in request.shares)
    spent = {"sampling": sampled * sampling_seconds(screen_instructions)}
    for share in request.shares:
        name, seconds = max(limits(share).items(), key=lambda item: item[1])
        spent[name] = spent.get(name, 0) + seconds
    return spent


def rounded(number: float) -> str:
    for unit, size in (("M", 1e6), ("k", 1e3)):
        if number >= size:
            return f"{float(f'{number / size:.2g}'):g}{unit}"
    return f"{float(f'{number:.2g}'):g}"


def row(request: Request, screen_instructions: int) -> str:
    spent = device_seconds(request, screen_instructions)
    seconds, bound = sum(spent.values()), max(spent, key=lambda name: spent[name])
    if request.bytes_to_host / BUS > seconds:
        seconds, bound = request.bytes_to_host / BUS, "PCIe"
    entries = [sum(share.entries for share in request.of(k)) for k in ("refine", "accept")]
    counts = (request.candidates, *entries, request.bytes_to_host)
    cells = (
        request.name,
        *(rounded(count / request.events) for count in counts),
        bound,
        rounded(request.events / seconds),
        rounded(request.core_seconds / seconds),
    )
    return f"| {' | '.join(cells)} |"


def table(requests: list[Request], screen_instructions: int) -> list[str]:
    return [
        "| Run | Candidates | Leading colour | Exact | To the host, B | Bound by "
        "| Events a second | CPU cores |",
        "|---|--:|--:|--:|--:|---|--:|--:|",
        *(row(request, screen_instructions) for request in requests),
    ]
