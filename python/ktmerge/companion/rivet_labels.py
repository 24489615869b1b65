"""Rivet keeps the labels of /NAME/... in NAME.plot, and ignores those in a YODA file."""

import contextlib
import dataclasses
import re
from pathlib import Path

from .._library import BadInput
from .yoda import Histogram
from .yoda_file import read_objects

_KEYS = ("Title", "XLabel", "YLabel", "LogX", "LogY")
_SECTION = re.compile(r"^[# ]*BEGIN PLOT +(\S+)(.*?)^[# ]*END PLOT", re.M | re.S)


def labelled(histogram: Histogram, path: str, plot_file: str) -> Histogram:
    """With the labels that the text of a .plot file gives to the path. Later sections win."""
    found: dict[str, str] = {}
    for pattern, lines in _SECTION.findall(plot_file):
        with contextlib.suppress(re.error):
            if re.match(pattern, path):
                found |= re.findall(r"^(\w+) *= *(.*)", lines, re.M)
    return dataclasses.replace(
        histogram,
        title=found.get("Title") or histogram.title,
        x_label=found.get("XLabel") or histogram.x_label,
        y_label=found.get("YLabel") or histogram.y_label,
        log_x=found["LogX"] == "1" if "LogX" in found else histogram.log_x,
        log_y=found["LogY"] == "1" if "LogY" in found else histogram.log_y,
    )


def _texts(files: list[Path]) -> dict[Path, str]:
    sections: dict[Path, dict[str, str]] = {}
    for file in files:
        tables = [o for o in read_objects(file) if o.annotation("YLabel") and "[" not in o.path]
        if not tables:
            raise BadInput(f"{file} has no axis labels; 'ktmerge merge' adds them to older files")
        for table in tables:
            lines = "".join(f"{k}={v}\n" for k in _KEYS if (v := table.annotation(k)))
            section = f"BEGIN PLOT {re.escape(table.path)}$\n{lines}END PLOT\n"
            name = table.path.strip("/").partition("/")[0]
            sections.setdefault(file.with_name(f"{name}.plot"), {})[table.path] = section
    return {path: "\n".join(by_path.values()) for path, by_path in sections.items()}


def write_beside(files: list[Path], overwrite: bool) -> list[Path]:
    texts = _texts(files)
    for path, text in texts.items():
        if not overwrite and path.exists() and path.read_bytes() != text.encode():
            raise BadInput(f"{path} exists; --force replaces it")
    for path, text in texts.items():
        path.write_bytes(text.encode())
    return list(texts)
