"""The tables of docs/gpu.md. None needs a GPU. Run as a program, it renews them in that page."""

import re
import sys

import gpu_estimate
import gpu_kernels
import gpu_launches
from timed import BenchError, say

PAGE = gpu_launches.ROOT / "docs/gpu.md"


def measure() -> tuple[list[str], list[str]]:
    """The tables in Markdown, and what misses its goal."""
    kernels, requests = gpu_kernels.inspect_all(), gpu_launches.count_all()
    tables = [gpu_launches.table(requests)]
    if kernels:
        tables.append(gpu_kernels.table(kernels))
    else:
        say("the kernels were not compiled: there is no nvcc")
    screen = next((k.doubles for k in kernels if k.name == "ee_screen_double"), 0)
    if screen:
        tables.append(gpu_estimate.table(requests, screen))
    else:
        say("there is no estimate: it needs nvcc and nvdisasm")
    missed = [f"{k.name} on {k.architecture}: over budget" for k in kernels if not k.within_budget]
    missed += [miss for request in requests for miss in gpu_launches.misses(request)]
    return ["".join(f"{line}\n" for line in table) for table in tables], missed


def report() -> tuple[str, bool]:
    """Markdown, and whether every goal is met."""
    tables, missed = measure()
    return "\n".join([*tables, *(f"Missed: {miss}.\n" for miss in missed)]), not missed


def with_table(page: str, table: str) -> str:
    """It takes the place of the table that has the same header."""
    old = re.search(rf"^{re.escape(table.splitlines()[0])}\n(\|.*\n)*", page, re.M)
    if not old:
        raise BenchError(f"{PAGE} has no table with the header {table.splitlines()[0]}")
    return page[: old.start()] + table + page[old.end() :]


def main() -> int:
    try:
        tables, missed = measure()
        page = PAGE.read_text()
        for table in tables:
            page = with_table(page, table)
    except BenchError as error:
        say(str(error))
        return 1
    PAGE.write_text(page)
    for miss in missed:
        say(f"missed: {miss}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
