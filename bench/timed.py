"""Runs one program and times it."""

import os
import resource
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

Figures = dict[str, float]


class BenchError(Exception):
    """A job could not be measured."""


@dataclass(frozen=True)
class Timed:
    output: str
    wall: float
    cpu: float


def say(message: str) -> None:
    print(f"bench: {message}", file=sys.stderr, flush=True)


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(
    command: Sequence[object],
    folder: Path | None = None,
    environment: Mapping[str, str] | None = None,
) -> Timed:
    words = [str(word) for word in command]
    env = {**os.environ, **(environment or {})}
    wall, cpu = time.perf_counter(), _children_cpu()
    try:
        result = subprocess.run(words, cwd=folder, env=env, capture_output=True, check=False)
    except OSError as error:
        raise BenchError(f"cannot run {words[0]}: {error.strerror}") from error
    wall, cpu = time.perf_counter() - wall, _children_cpu() - cpu
    if result.returncode:
        last = (result.stderr or result.stdout).decode(errors="replace")[-1000:]
        raise BenchError(f"{' '.join(words)} exited with {result.returncode}:\n{last}")
    return Timed(result.stdout.decode(errors="replace"), wall, cpu)
