"""Asks the ktmerge package that Python finds, of whatever release, and prints JSON.

probe.py names                    its public names and their arguments
probe.py cards                    one-line cards that its library takes, with the number of each
probe.py contents [-N] FILE...    sums over each event file, or over its first N events

So it may use only what release 0.1.0 has.
"""

import ctypes
import dataclasses
import inspect
import json
import math
import os
import re
import sys
import tempfile

import numpy as np

import ktmerge

COLUMNS = ("e", "px", "py", "pz", "mass", "id", "colour", "anticolour")
# For the keys whose row in the table of settings shows no value.
OTHER_VALUES = {"devices": "0", "enhance": "5=2", "weights": "mur=2", "histograms": "a.yoda"}


def arguments_of(name, function):
    parameters = inspect.signature(function).parameters.values()
    named = [p for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)]
    yield f"{name} needs ({', '.join(p.name for p in named if p.default is p.empty)})"
    for place, p in enumerate(named):
        default = "" if p.default is p.empty else f"={p.default!r}"
        yield f"{name} takes {p.name}{default}" + f" at {place}" * (p.kind != p.KEYWORD_ONLY)
    if any(p.kind == p.VAR_KEYWORD for p in parameters):
        yield f"{name} takes any keyword"


def members_of(name, kind, instances):
    members = {member for member in dir(kind) if not hasattr(BaseException, member)}
    if dataclasses.is_dataclass(kind):
        members |= {field.name for field in dataclasses.fields(kind)}
    members.update(*(vars(each) for each in instances if type(each) is kind))
    for member in members:
        if not member.startswith("_"):
            yield f"{name}.{member}"
            if inspect.isfunction(method := getattr(kind, member, None)):
                yield from arguments_of(f"{name}.{member}", method)
        elif member in ("__len__", "__enter__", "__exit__"):
            yield f"{name}.{member}"
    bases = (base.__name__ for base in kind.__mro__[1:-1])
    yield from (f"{name} derives from {base}" for base in bases if not base.startswith("_"))


def names():
    quick = {"max_partons": 2, "normalisation_error": 0.1}
    with tempfile.TemporaryDirectory() as folder:
        ktmerge.generate(1, output=f"{folder}/a.lhe", **quick)
        instances = [ktmerge.Generator(**quick), ktmerge.Reader(f"{folder}/a.lhe")]
    instances += [ktmerge.Error(""), ktmerge.BadInput("")]
    facts = []
    for name in ktmerge.__all__:
        facts.append(name)
        if callable(value := getattr(ktmerge, name)):
            facts += arguments_of(name, value)
        if inspect.isclass(value):
            facts += members_of(name, value, instances)
    return sorted(facts)


class SettingInfo(ctypes.Structure):
    _fields_ = (
        *((n, ctypes.c_char_p) for n in ("key", "section", "help", "value", "default", "choices")),
        ("range", ctypes.c_char * 64),
        ("rest", ctypes.c_int * 4),
    )


def meaning_of(library, card):
    """What ktm_settings_number makes of "key: value"; None if that card is refused."""
    settings, text = ctypes.c_void_p(), card.encode()
    assert library.ktm_settings_alloc(ctypes.byref(settings), None) == 0
    refused = library.ktm_settings_read_text(settings, text, ctypes.c_size_t(len(text)), b"", None)
    library.ktm_settings_number.restype = ctypes.c_double
    number = library.ktm_settings_number(settings, text.partition(b":")[0])
    library.ktm_settings_free(settings)
    return None if refused else "no number" if math.isnan(number) else number


def cards():
    """Each key at its default, at each of its choices, and at the ends of its range."""
    library, row, index, found = ctypes.CDLL(os.environ["KTMERGE_LIBRARY"]), SettingInfo(), 0, {}
    while library.ktm_setting_describe(index, ctypes.byref(row)):
        index += 1
        key = row.key.decode()
        shown = b"|".join(filter(None, [row.choices, row.range, row.default])).decode()
        values = [*re.split(r"\|| to ", shown), OTHER_VALUES.get(key, "" if row.value else "true")]
        lines = [f"{key}: {value}" for value in values if re.fullmatch(r"\S+( GeV)?", value)]
        taken = {line: m for line in lines if (m := meaning_of(library, line)) is not None}
        assert taken, f"OTHER_VALUES needs a value for {key}"
        found |= taken
    return found


def moment(values):
    """A sum that changes with the order of its terms, and in which no two cancel."""
    values = np.asarray(values, float)
    return float(np.arange(1, len(values) + 1) @ (np.abs(values) + values / 2))


def sums_of(events):
    return {
        "events": len(events),
        "weight_names": list(events.weight_names),
        "weights": [moment(column) for column in events.weights.T],
        "number": moment(events.number),
        "scale": moment(events.scale),
        "counts": moment(events.particles.counts),
        **{name: moment(getattr(events.particles, name)) for name in COLUMNS},
    }


def contents_of(path):
    events = ktmerge.read(path)
    summary = events.summary
    return sums_of(events) | {
        "hard": [moment(getattr(events.hard, name)) for name in ("counts", "e", "px", "id")],
        "summary": [summary.events, summary.cross_section_pb, summary.error_pb],
        "by_partons": [[r.partons, r.pb, r.error_pb, r.events] for r in summary.by_partons],
    }


def contents(*paths):
    if paths[0].startswith("-"):
        return {path: sums_of(ktmerge.Reader(path).take(-int(paths[0]))) for path in paths[1:]}
    return {path: contents_of(path) for path in paths}


if __name__ == "__main__":
    question = {"names": names, "cards": cards, "contents": contents}[sys.argv[1]]
    print(json.dumps(question(*sys.argv[2:])))
