"""Compares ktmerge, its ckkw and apacic schemes, and Pythia's Monash tune with LEP data."""

import argparse
import dataclasses
import importlib
import json
from pathlib import Path
from typing import Any

import numpy as np

from .._library import BadInput
from . import console, figures, identified, measurements
from .measurements import MULTIPLICITY, PAPER_GROUP, Z_POLE, Measurement
from .panels import Data
from .samples import Job, Sample, histograms_of
from .tune_parameters import string_flags
from .yoda import Histogram, Points
from .yoda_file import Reals

# The flags that each model adds to ours. Only the first is tuned as it stands.
_MODELS = {
    "ktmerge": (),
    "monash": None,
    # It lacks the CMW factor, so this is the tune's effective coupling.
    "ckkw": ("--scheme=ckkw", "--alpha-s=0.125"),
    "apacic": ("--tune=apacic",),
}
# Its tuned y_ini makes R2 negative at 35 GeV, so below the Z it keeps the Z pole's Q1.
_APACIC_BELOW_Z = f"--merging-scale={Z_POLE * 10**-1.2:.3g}"
_WELL_MEASURED = 0.05
_YIELDS_A_PANEL = 12

# By model, then by path.
Predictions = dict[str, dict[str, Histogram]]


def _model_names(text: str) -> list[str]:
    names = list(dict.fromkeys(text.lower().split(",")))
    if not set(names) <= set(_MODELS):
        raise argparse.ArgumentTypeError(f"the models are {', '.join(_MODELS)}")
    return names


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = console.parser_of("lep", __doc__)
    parser.epilog = "Flags after -- go to `ktmerge run`, for every model but monash."
    add, count = parser.add_argument, console.count
    add("--data", type=Path, required=True, metavar="DIR", help="a folder with the YODA data")
    add("-o", "--output", type=Path, default="lep", metavar="DIR", help="(default: lep)")
    add("-n", "--events", type=count, default="200k", metavar="N", help="at the Z (default: 200k)")
    add("--other-events", type=count, metavar="N", help="at each other energy (default: a quarter)")
    add("--z-pole-only", action="store_true", help="leave out the other energies")
    add("--models", type=_model_names, metavar="A,B", help=",".join(_MODELS))
    add("--tune", choices=("none", "lep"), default="lep", help="(default: lep)")
    add(
        "--pythia",
        action="append",
        default=[],
        metavar="LINE",
        help="a setting of Pythia, which then hadronizes our partons",
    )
    add("--seed", type=count, default=1, metavar="N", help="(default: 1)")
    add("--resume", action="store_true", help="keep the samples that the folder already holds")
    console.add_event_flags(parser)
    return console.parse_with_run_flags(parser, arguments)


def _usable_models(named: list[str] | None) -> list[str]:
    """Without Pythia its curve is left out, unless it was named."""
    models = named or list(_MODELS)
    try:
        if "monash" in models:
            importlib.import_module(".pythia", __package__)
    except ModuleNotFoundError as error:
        if named:
            raise
        console.say(f"monash is left out: it needs the Python package {error.name}")
        models.remove("monash")
    return models


def _sample(options: argparse.Namespace, model: str, energy: float, hadrons: bool) -> Sample:
    events = options.events
    if energy != Z_POLE:
        events = options.other_events or max(events // 4, 1)
    if not hadrons:
        events *= 3  # one event in twenty has four jets
    max_ctau = options.max_ctau if hadrons else None
    if (own := _MODELS[model]) is None:
        return Sample(None, max_ctau, energy, events, options.seed)
    flags = (f"--tune={options.tune}", *options.run_flags, *own)
    if model == "apacic" and energy < Z_POLE:
        flags += (_APACIC_BELOW_Z,)
    if model == "apacic" and hadrons:
        flags = (*string_flags(options.tune), *flags)
    if hadrons:
        flags += tuple(f"--pythia={line}" for line in options.pythia)
    return Sample(flags, max_ctau, energy, events, options.seed)


def _predict(options: argparse.Namespace, data: list[Measurement]) -> Predictions:
    jobs = []
    for run in dict.fromkeys((m.table.energy, m.table.of_partons) for m in data):
        energy, partons = run
        own = [m for m in data if (m.table.energy, m.table.of_partons) == run]
        for model in options.models:
            path = options.output / f"{model}-{energy}{'-partons' * partons}.yoda"
            jobs.append((model, Job.of(_sample(options, model, energy, not partons), own, path)))
    predictions: Predictions = {model: {} for model in options.models}
    results = histograms_of([job for _, job in jobs], options.processes, options.resume)
    for (model, job), found in zip(jobs, results, strict=True):
        predictions[model] |= found
        if not options.quiet:
            console.say(f"{job.path}: {job.sample.events} events")
    return predictions


def _noise(measurement: Measurement, histogram: Histogram) -> Reals:
    """The spread that the sample's size alone gives to the pulls."""
    return measurement.prediction(histogram).error / measurement.combined_error(histogram)


def _row(name: str, data: list[Measurement], predictions: Predictions) -> dict[str, Any]:
    pulls = {
        model: np.concatenate([m.pulls(found[m.table.path]) for m in data])
        for model, found in predictions.items()
    }
    noise = {
        model: np.concatenate([_noise(m, found[m.table.path]) for m in data])
        for model, found in predictions.items()
    }
    return {
        "name": name,
        "bins": sum(len(m.points.x) for m in data),
        "chi_square_per_bin": {model: float(np.mean(p**2)) for model, p in pulls.items()},
        "of_which_noise": {model: float(np.mean(n**2)) for model, n in noise.items()},
    }


def _largest_deviation(data: list[Measurement], found: dict[str, Histogram]) -> float:
    """From the data, with its sign, over the bins that are measured well."""
    deviations = [0.0]
    for m in data:
        good = m.points.error <= _WELL_MEASURED * m.points.value
        deviations += list(m.prediction(found[m.table.path]).value[good] / m.points.value[good] - 1)
    return float(max(deviations, key=abs))


def _results(groups: dict[str, list[Measurement]], predictions: Predictions) -> dict[str, Any]:
    data = [m for group in groups.values() for m in group]
    rows = [_row(name, group, predictions) for name, group in groups.items()]
    if unseen := [m for m in data if not m.table.is_fitted and not m.table.spectrum]:
        rows.append(_row("All but DELPHI", unseen, predictions))
    if elsewhere := [m for m in data if m.table.energy != Z_POLE]:
        rows.append(_row("All away from the Z pole", elsewhere, predictions))
    checks = {
        "durham_y": [m for m in groups.get(PAPER_GROUP, []) if "_y" in m.table.observable],
        "charged_multiplicity": [m for m in data if m.table.observable == MULTIPLICITY],
    }
    return {
        "groups": rows,
        "yields": {
            m.table.observable: {"data": m.points.value[0], "error": m.points.error[0]}
            | {model: found[m.table.path].points.value[0] for model, found in predictions.items()}
            for m in data
            if m.table.is_yield
        },
        "tables": [
            _row(m.table.observable, [m], predictions) | {"group": name, "path": m.table.path}
            for name, group in groups.items()
            for m in group
        ],
        "largest_deviation": {
            name: {model: _largest_deviation(chosen, found) for model, found in predictions.items()}
            for name, chosen in checks.items()
            if chosen
        },
    }


def _table(results: dict[str, Any], models: list[str], fitted: list[str]) -> str:
    def line(name: str, bins: object, values: dict[str, Any], style: str) -> str:
        return f"{name:<42}{bins:>5}" + "".join(f"{values[model]:>9{style}}" for model in models)

    heading = f"Chi-square per bin, {measurements.ERROR_FLOOR:.0%} added to errors"
    lines = [line(heading, "bins", {model: model for model in models}, "")]
    for group in results["groups"]:
        parts = [row for row in results["tables"] if row["group"] == group["name"]]
        rows = [group, *parts] if len(parts) > 1 and "GeV" not in group["name"] else [group]
        for row in rows:
            name = row["name"] if row is group else f"  {row['name']}"
            lines.append(line(name, row["bins"], row["chi_square_per_bin"], ".2f"))
    lines.append("The errors are those of the data and of the samples.")
    if fitted:
        lines.append(f"The tune 'lep' was fitted to: {'; '.join(fitted)}.")
    lines.append(f"\nLargest deviation from DELPHI in bins measured to {_WELL_MEASURED:.0%}")
    for name, values in results["largest_deviation"].items():
        lines.append(line(f"  {name}", "", values, ".1%"))
    return "\n".join(lines)


def _yield_panel(group: list[Measurement], predictions: Predictions) -> figures.Panel:
    """Each species is a bin."""
    x, ticks = np.arange(len(group), dtype=float), tuple(m.table.observable for m in group)

    def joined(parts: list[Points]) -> Points:
        value, error = np.array([(p.value[0], p.error[0]) for p in parts]).T
        return Points(x - 0.5, x + 0.5, x, value, error)

    def curve(parts: list[Histogram]) -> Histogram:
        points, title = joined([h.points for h in parts]), "Particles and antiparticles"
        return dataclasses.replace(
            parts[0], points=points, ticks=ticks, title=title, y_label="number an event"
        )

    models = {
        model: curve([found[m.table.path] for m in group]) for model, found in predictions.items()
    }
    return figures.Panel(models, table=Data("PDG", joined([m.points for m in group]), ticks))


def _plot(
    groups: dict[str, list[Measurement]], predictions: Predictions, folder: Path
) -> dict[str, str]:
    captions = {}
    for name, group in groups.items():
        panels = [
            figures.Panel({model: found[m.table.path] for model, found in predictions.items()}, m)
            for m in group
            if m.table.observable != MULTIPLICITY
        ]
        if group[0].table.is_yield:
            parts = (group[i : i + _YIELDS_A_PANEL] for i in range(0, len(group), _YIELDS_A_PANEL))
            panels = [_yield_panel(part, predictions) for part in parts]
        if panels:
            captions[figures.save(panels, folder, name)] = name
    return captions


def main(arguments: list[str]) -> None:
    options = _parse(arguments)
    options.models = _usable_models(options.models)
    data, missing = measurements.load(options.data)
    data = [m for m in data if m.table.energy == Z_POLE or not options.z_pole_only]
    if not data:
        raise BadInput(f"{options.data} holds no data from the Z pole")
    data += (of_particles := measurements.load_identified(options.data))
    if not of_particles and not options.quiet:
        console.say(f"no identified particles: {options.data} lacks {identified.SOURCES}")
    for group in dict.fromkeys(table.group for table in missing):
        paths = [table.path for table in missing if table.group == group]
        console.warn(f"{group}: {len(paths)} tables are left out, from {paths[0]} on")
    console.prepare_folder(options.output, options.force or options.resume)
    predictions = _predict(options, data)
    groups: dict[str, list[Measurement]] = {}
    for measurement in data:
        groups.setdefault(measurement.table.group, []).append(measurement)
    results = _results(groups, predictions) | {"warnings": console.warnings()}
    fitted = [name for name, group in groups.items() if group[0].table.is_fitted]
    table = _table(results, options.models, fitted)
    (options.output / "results.json").write_text(json.dumps(results, indent=1) + "\n")
    captions = _plot(groups, predictions, options.output)
    text = f"{table}\n\n{figures.DATA_BANDS}"
    index = figures.write_index(options.output, "Comparison with LEP data", text, captions)
    print(json.dumps(results) if options.json else table)
    if not options.quiet:
        console.say(f"the plots are in {index}")
