"""What the commands share: messages, flags, signals and output folders."""

import argparse
import os
import re
import sys
from pathlib import Path

from .._library import BadInput
from .cores import usable_cores

_warnings: list[str] = []


def warn(message: str) -> None:
    """That a result may be wrong. A repeat is dropped."""
    if message not in _warnings:
        _warnings.append(message)
        print(f"warning: {message}", file=sys.stderr, flush=True)


def warnings() -> list[str]:
    """All so far, for a command's JSON."""
    return list(_warnings)


def say(message: str) -> None:
    print(f"ktmerge: {message}", file=sys.stderr, flush=True)


def count(text: str) -> int:
    """A positive whole number: 1000000, 1e6 or 1M."""
    found = re.fullmatch(r"([\d_.]+(?:e\d\d?)?)([kMG]?)", text)
    value = float(found[1]) * {"": 1, "k": 1e3, "M": 1e6, "G": 1e9}[found[2]] if found else 0
    if not 1 <= value <= 1e15 or abs(value - round(value)) > 1e-6:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive whole number")
    return round(value)


def length(text: str) -> float:
    if not 0 <= float(text) < 1e9:
        raise ValueError(text)
    return float(text)


def parser_of(command: str, description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(f"ktmerge {command}", None, description, allow_abbrev=False)
    parser.add_argument("--force", action="store_true", help="overwrite files that exist")
    parser.add_argument("-q", "--quiet", action="store_true", help="print no notes")
    return parser


def add_event_flags(parser: argparse.ArgumentParser) -> None:
    """The flags of every command that makes hadrons."""
    parser.add_argument(
        "--processes",
        "--threads",
        type=count,
        default=usable_cores(),
        metavar="N",
        help="how many make events; the result does not depend on it (default: the cores)",
    )
    parser.add_argument(
        "--max-ctau",
        type=length,
        default=300.0,
        metavar="MM",
        help="particles with a longer c tau are stable (default: 300, so K0S and Lambda decay, as "
        "in LEP's multiplicities; the LHC's convention is 10)",
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON on stdout")


def parse_with_run_flags(
    parser: argparse.ArgumentParser, arguments: list[str]
) -> argparse.Namespace:
    """What follows -- becomes `run_flags`."""
    split = arguments.index("--") if "--" in arguments else len(arguments)
    return parser.parse_args(
        arguments[:split], argparse.Namespace(run_flags=arguments[split + 1 :])
    )


def prepare_folder(folder: Path, may_be_in_use: bool) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        in_use = any(folder.iterdir())
    except OSError as error:
        raise BadInput(f"cannot use {folder} as a folder: {error.strerror}") from error
    if in_use and not may_be_in_use:
        raise BadInput(f"{folder} is not empty; --force writes into it")
    if not os.access(folder, os.W_OK):
        raise BadInput(f"cannot write in {folder}")
