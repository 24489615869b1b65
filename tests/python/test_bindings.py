"""The Python package gives what the program gives."""

import ctypes
import gc
import json
import os
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import ktmerge
from ktmerge import _structs
from ktmerge._library import program

ROOT = Path(__file__).parents[2]
QUICK = {"max_partons": 3, "normalisation_error": 0.02, "threads": 1}
QUICK_FLAGS = [f"--{key}={value}" for key, value in QUICK.items()]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT / "python")}


def output_of(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.fixture(scope="module")
def events():
    return ktmerge.generate(500, weights=["mur=2"], **QUICK)


def test_structs_have_the_compilers_layout():
    checks = ["#include <ktmerge/ktmerge.h>"]
    for name, struct in vars(_structs).items():
        if hasattr(struct, "_fields_"):
            c_name = "ktm" + re.sub("([A-Z])", r"_\1", name).lower()
            facts = [f"sizeof({c_name}) == {ctypes.sizeof(struct)}"]
            for field, _ in struct._fields_:
                facts.append(f"offsetof({c_name}, {field}) == {getattr(struct, field).offset}")
            checks += [f'_Static_assert({fact}, "{fact}");' for fact in facts]
    assert len(checks) > 50
    output_of("cc", "-fsyntax-only", f"-I{ROOT}/include", "-xc", "-", input="\n".join(checks))


def test_events_are_those_of_the_program(events, tmp_path):
    path = tmp_path / "a.lhe"
    flags = ["--events=500", "--weights=mur=2", "--json", *QUICK_FLAGS]
    summary = json.loads(output_of(program(), "run", "-o", path, *flags))
    written = ktmerge.read(path)
    assert len(events) == len(written) == 500
    assert events.summary.cross_section_pb == summary["cross_section_pb"]
    assert events.weight_names == written.weight_names
    assert events.weights.shape == (500, 2)
    np.testing.assert_allclose(events.weights, written.weights, rtol=1e-6)
    for name in ("offsets", "id", "colour", "anticolour", "e", "px", "py", "pz", "mass"):
        ours, theirs = getattr(events.particles, name), getattr(written.particles, name)
        np.testing.assert_allclose(ours, theirs, atol=1e-7)


def test_a_generator_gives_the_same_events_in_parts(events):
    with ktmerge.Generator(weights="mur=2", **QUICK) as generator:
        parts = list(generator.batches(500, size=300))
        assert len(generator.take(0)) == 0
    assert [len(part) for part in parts] == [300, 200]
    np.testing.assert_array_equal(
        np.concatenate([part.particles.px for part in parts]), events.particles.px
    )
    with pytest.raises(ktmerge.BadInput, match="closed"):
        generator.take(1)


def test_arrays_are_views_that_outlive_their_source():
    energies = ktmerge.generate(2000, **QUICK).particles.e
    gc.collect()
    ktmerge.generate(2000, energy=200, **QUICK)
    assert not energies.flags.owndata
    assert energies.sum() == pytest.approx(2000 * 91.1876)


def test_awkward_shares_the_memory_and_vector_adds(events):
    awkward = pytest.importorskip("awkward")
    pytest.importorskip("vector")
    partons = events.particles.to_awkward()
    assert np.shares_memory(partons.layout.content["px"].data, events.particles.px)
    np.testing.assert_allclose(awkward.sum(partons, axis=1).mass, 91.1876)
    np.testing.assert_array_equal(awkward.num(partons), events.particles.counts)


def test_me_is_the_programs(events):
    hard = events.hard
    rows = hard.offsets[:-1][hard.counts == 3, None] + np.arange(3)
    ids, momenta = hard.id[rows], np.stack([hard.e, hard.px, hard.py, hard.pz], -1)[rows]
    lines = np.concatenate([ids[..., None], momenta], -1).reshape(len(ids), -1)
    text = "\n".join(" ".join(f"{number:.17g}" for number in line) for line in lines)
    printed = output_of(program(), "me", "-", "--fixed-alpha-s=0.2", input=text).split()
    assert len(printed) > 20
    np.testing.assert_allclose(ktmerge.me(ids, momenta, fixed_alpha_s=0.2), np.double(printed))
    assert ktmerge.me(ids[0], momenta[0], fixed_alpha_s=0.2) == pytest.approx(float(printed[0]))


def test_xsec_and_rates_are_the_programs():
    printed = json.loads(output_of(program(), "xsec", "--max-partons=3", "--json"))
    rows = [(row["partons"], row["pb"]) for row in printed["cross_sections"]]
    assert [(row.partons, row.pb) for row in ktmerge.xsec(max_partons=3)] == rows
    printed = json.loads(output_of(program(), "rates", "--y-cut=0.01,0.001", "--json"))
    rates = ktmerge.rates(y_cut=np.array([0.01, 0.001]))
    assert rates.y_cut.tolist() == printed["y_cut"]
    assert {str(n): list(values) for n, values in rates.rates.items()} == printed["rates"]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ktmerge.generate(10, enrgy=91), "nearest is '--energy'"),
        (lambda: ktmerge.generate(-1), "out of range"),
        (lambda: ktmerge.generate(10, card="nowhere.yaml"), "nowhere.yaml"),
        (lambda: ktmerge.generate(10, scheme="a\0b"), "NUL"),
        (lambda: ktmerge.Generator(output="a.lhe"), "output has no meaning"),
        (lambda: ktmerge.rates(isr=True), "no meaning for 'rates'"),
        (lambda: ktmerge.read("nowhere.lhe"), "nowhere.lhe"),
        (lambda: ktmerge.me([1, -1], np.zeros((2, 3))), "shape"),
        (lambda: ktmerge.me([1, -1, 21], np.zeros((2, 4))), "do not fit"),
        (lambda: ktmerge.me([1.5, -1], np.zeros((2, 4))), "PDG codes"),
    ],
)
def test_bad_input_is_an_exception(call, words):
    with pytest.raises(ktmerge.BadInput, match=words):
        call()


@pytest.mark.parametrize(
    "endless",
    [
        lambda: ktmerge.generate(10**12, min_jets=6, jet_y_cut=0.002, **QUICK),
        lambda: ktmerge.Generator(min_jets=6, jet_y_cut=0.002, **QUICK).take(10**12),
        lambda: ktmerge.xsec(rel_error=1e-6, threads=1),
    ],
)
def test_ctrl_c_ends_a_long_call(endless):
    """The timer's thread runs only because the call has released the GIL."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, signal.pthread_kill, (threading.get_ident(), signal.SIGINT))
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            endless()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)


def test_the_example_draws_its_plot(tmp_path):
    for package in ("awkward", "vector", "matplotlib"):
        pytest.importorskip(package)
    output_of(sys.executable, ROOT / "examples/plot_partons.py", cwd=tmp_path, env=ENVIRONMENT)
    assert (tmp_path / "gluon_energy.png").read_bytes().startswith(b"\x89PNG")


def test_warnings_reach_the_caller(caplog):
    rough = {"scheme": "ckkw", "max_partons": 3, "normalisation_error": 0.02}
    assert ktmerge.generate(10, y_ini=0.01, **rough).warnings == ()
    (warning,) = ktmerge.generate(10, y_ini=1e-3, **rough).warnings
    assert "% of the Born one" in warning and warning in caplog.text
    assert ktmerge.Generator(y_ini=1e-3, **rough).warnings == (warning,)
    assert ktmerge.rates(y_cut=0.001).warnings == ()
    assert "negative" in ktmerge.rates(y_cut=0.1).warnings[0]
