"""Plots histograms with ratio panels, as PNG, PDF and one HTML index."""

import argparse
import fnmatch
from pathlib import Path

from .._library import BadInput
from . import console, figures, measurements
from .yoda import Histogram, read_histograms

_LEGEND = {
    "band": "Coloured bands span a file's weights. ",
    "lines": "",
    "none": "",
}


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = console.parser_of("plot", __doc__)
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="YODA files that ktmerge wrote")
    add("-o", "--output", type=Path, default="plots", metavar="DIR", help="(default: plots)")
    add("--data", type=Path, metavar="DIR", help="a folder with LEP data, to show where they apply")
    add("--label", action="append", metavar="TEXT", help="one for each file (default: its name)")
    add("--only", action="append", metavar="PATTERN", help="plot names like 'durham_y*' alone")
    add("--weights", choices=_LEGEND, default="band", help="further weights (default: band)")
    return parser.parse_intermixed_args(arguments)


def _labels(options: argparse.Namespace) -> list[str]:
    stems = [path.name.removesuffix(".gz").removesuffix(".yoda") for path in options.files]
    labels = options.label or (stems if len(set(stems)) == len(stems) else map(str, options.files))
    labels = [label.encode(errors="replace").decode() for label in labels]
    if len(set(labels)) != len(labels) or len(labels) != len(options.files):
        raise BadInput("each file needs a label of its own")
    return labels


def _by_name(options: argparse.Namespace) -> dict[str, dict[str, Histogram]]:
    found: dict[str, dict[str, Histogram]] = {}
    for label, file in zip(_labels(options), options.files, strict=True):
        for path, histogram in read_histograms(file).items():
            name = path.removeprefix("/ktmerge").lstrip("/")
            if any(fnmatch.fnmatch(name, pattern) for pattern in options.only or ["*"]):
                found.setdefault(name, {})[label] = histogram
    if not found:
        raise BadInput(f"no histogram has a name like {' or '.join(options.only)}")
    return found


def main(arguments: list[str]) -> None:
    options = _parse(arguments)
    histograms = _by_name(options)
    data = measurements.load(options.data)[0] if options.data else []
    # The mean multiplicity is one number, not a distribution.
    data = [m for m in data if m.table.observable != measurements.MULTIPLICITY]
    console.prepare_folder(options.output, options.force)
    captions, with_data = {}, 0
    for name, models in histograms.items():
        first = next(iter(models.values()))
        measurement = next((m for m in data if m.describes(first)), None)
        with_data += measurement is not None
        panel = figures.Panel(models, measurement, options.weights)
        captions[figures.save([panel], options.output, name)] = name
    text = f"{_LEGEND[options.weights]}Bars on the ratios are statistical errors."
    if with_data:
        text += f"\n{figures.DATA_BANDS}"
    index = figures.write_index(options.output, "Histograms", text, captions)
    if not options.quiet:
        shown = f", {with_data} of them with data" if options.data else ""
        console.say(f"{len(captions)} plots{shown}: {index}")
