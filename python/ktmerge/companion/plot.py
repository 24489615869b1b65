"""Plots histograms and their ratios, as PNG, PDF and one HTML index."""

import argparse
import fnmatch
import re
from pathlib import Path

from .._library import BadInput
from . import console, figures, measurements, rivet_labels
from .panels import Data, Panel
from .yoda import Histogram, read_histograms

_WEIGHT_STYLES = ("band", "lines", "none")
_REFERENCE = "/REF"

# By the name of the plot, then by the label of the file.
Plots = dict[str, dict[str, Histogram]]


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = console.parser_of("plot", __doc__)
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="YODA files: ours, or Rivet's")
    add("-o", "--output", type=Path, default="plots", metavar="DIR", help="(default: plots)")
    add("--data", type=Path, metavar="DIR", help="measurements, as in Rivet's data folder")
    add("--label", action="append", metavar="TEXT", help="one for each file (default: its name)")
    add("--only", action="append", metavar="PATTERN", help="plot names like 'durham_y*' alone")
    add("--weights", choices=_WEIGHT_STYLES, default="band", help="further ones (default: band)")
    add(
        "--for-rivet",
        action="store_true",
        help="draw nothing, but put the axis labels beside the files, where rivet-mkhtml looks",
    )
    return parser.parse_intermixed_args(arguments)


def _labels(options: argparse.Namespace) -> list[str]:
    stems = [path.name.removesuffix(".gz").removesuffix(".yoda") for path in options.files]
    labels = options.label or (stems if len(set(stems)) == len(stems) else map(str, options.files))
    labels = [label.encode(errors="replace").decode() for label in labels]
    if len(set(labels)) != len(labels) or len(labels) != len(options.files):
        raise BadInput("each file needs a label of its own")
    return labels


def _read(options: argparse.Namespace) -> tuple[Plots, dict[str, Histogram]]:
    """Also the measurements among the files, for the plots that have a prediction."""
    plots: Plots = {}
    tables: Plots = {}
    for label, file in zip(_labels(options), options.files, strict=True):
        for path, histogram in read_histograms(file).items():
            name = path.removeprefix(_REFERENCE).removeprefix("/ktmerge/").lstrip("/")
            if any(fnmatch.fnmatch(name, pattern) for pattern in options.only or ["*"]):
                is_table = path.startswith(f"{_REFERENCE}/")
                (tables if is_table else plots).setdefault(name, {})[label] = histogram
    if not plots and not tables:
        raise BadInput(f"no histogram has a name like {' or '.join(options.only)}")
    return tables | plots, {n: next(iter(tables[n].values())) for n in plots if n in tables}


def _without_options(name: str) -> str:
    """Rivet has those of an analysis in its paths: ANALYSIS:KEY=VALUE/TABLE."""
    return re.sub(r":[^/]*", "", name)


def _analysis(name: str) -> str:
    return _without_options(name).partition("/")[0]


def _add_rivet_labels(options: argparse.Namespace, plots: Plots) -> None:
    """From the .plot files beside the histograms, or among the data."""
    files = [f for file in options.files for f in file.parent.glob("*.plot")]
    by_analysis = {
        f.stem: f for f in [*(options.data.rglob("*.plot") if options.data else ()), *files]
    }
    for name, models in plots.items():
        # The slices of a table with two axes keep their titles, which tell them apart.
        if name.count("/") == 1 and (file := by_analysis.get(_analysis(name))):
            text, path = file.read_text(errors="replace"), f"/{_without_options(name)}"
            plots[name] = {k: rivet_labels.labelled(h, path, text) for k, h in models.items()}


def _rivet_data(folder: Path, plots: Plots) -> dict[str, Data]:
    analyses = {_analysis(name) for name in plots if "/" in name}
    tables: dict[str, Histogram] = {}
    for file in measurements.yoda_files_in(folder):
        if file.name.partition(".")[0] in analyses:
            tables |= read_histograms(file, may_be_empty=True)
    paths = {name: f"{_REFERENCE}/{_without_options(name)}" for name in plots}
    return {
        name: Data.of_table(name, tables[path]) for name, path in paths.items() if path in tables
    }


def _lep_data(folder: Path, plots: Plots) -> dict[str, measurements.Measurement]:
    firsts = {name: next(iter(models.values())) for name, models in plots.items()}
    if not any(first.observable for first in firsts.values()):
        return {}
    # The mean multiplicity is one number, not a distribution.
    data = [
        m for m in measurements.load(folder)[0] if m.table.observable != measurements.MULTIPLICITY
    ]
    return {name: m for name, first in firsts.items() for m in data if m.describes(first)}


def _draw(options: argparse.Namespace) -> None:
    plots, tables = _read(options)
    data = {name: Data.of_table(name, table) for name, table in tables.items()}
    if options.data:
        data |= _rivet_data(options.data, plots)
    lep = _lep_data(options.data, plots) if options.data else {}
    _add_rivet_labels(options, plots)
    console.prepare_folder(options.output, options.force)
    captions: dict[str, str] = {}
    for name, models in plots.items():
        title = figures.file_name(name) or "plot"
        title += f"-{len(captions)}" if title in captions else ""
        panel = Panel(models, lep.get(name), options.weights, data.get(name))
        captions[figures.save([panel], options.output, title)] = name
    text = (
        "Vertical bars are the errors of each curve; those of ktmerge are statistical.\n"
        "A triangle stands for a ratio off the scale: an empty bin, or one with large errors."
    )
    if lep:
        text += f"\n{figures.DATA_BANDS}"
    index = figures.write_index(options.output, "Histograms", text, captions)
    if not options.quiet:
        shown = f", {len(data | lep)} of them with data" if options.data or data else ""
        console.say(f"{len(captions)} plots{shown}: {index}")


def main(arguments: list[str]) -> None:
    options = _parse(arguments)
    if not options.for_rivet:
        _draw(options)
        return
    for path in rivet_labels.write_beside(options.files, options.force):
        if not options.quiet:
            console.say(f"the labels for rivet-mkhtml are in {path}")
