"""The goals of `./dev bench gpu`, its arithmetic, and the tables of docs/gpu.md."""

import importlib
from dataclasses import replace
from pathlib import Path

import pytest


@pytest.fixture
def gpu(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "bench")
    return importlib.import_module("gpu")


def request_of(gpu, name="6 partons", **changes):
    share = gpu.gpu_launches.Share(
        kernel="accept",
        launch=1,
        partons=6,
        threads=100_000,
        entries=1000,
        tops_up=False,
        team=128,
        operations=1000,
        chain=1,
        longest_chain=50_000,
        scratch_bytes=1.5e6,
        plan_bytes=6e4,
    )
    shares = [share, replace(share, **changes)]
    return gpu.gpu_launches.Request(name, 0, shares, events=100, bytes_to_host=0, core_seconds=1)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, None),
        ({"threads": 99_999}, "99,999 threads"),
        ({"threads": 32, "kernel": "refine"}, "leading colour: a launch of 32"),
        ({"threads": 32, "tops_up": True}, None),
        ({"threads": 32, "name": "default run"}, None),
        ({"longest_chain": 50_001, "name": "default run"}, "a chain"),
    ],
)
def test_a_missed_goal_is_named(gpu, changes, words):
    missed = gpu.gpu_launches.misses(request_of(gpu, **changes))
    assert [words in miss for miss in missed] == ([True] if words else [])


def test_small_launches_count_against_the_work_in_full_ones(gpu):
    request = request_of(gpu, threads=32, tops_up=True, entries=250)
    assert "| 100,000 | 80.0% |" in gpu.gpu_launches.table([request])[-1]


def test_an_amplitude_takes_the_longest_of_its_times(gpu):
    # Each moves 1.56 MB, in a microsecond.
    assert gpu.gpu_estimate.table([request_of(gpu)], 0)[-1].endswith("| memory | 50k | 500 |")


def test_each_table_has_its_place_in_the_page(gpu):
    page = gpu.PAGE.read_text()
    for lines in (
        gpu.gpu_launches.table([]),
        gpu.gpu_kernels.table([]),
        gpu.gpu_estimate.table([], 0),
    ):
        table = "".join(f"{line}\n" for line in lines)
        assert table in page
        assert f"{table}\n" in gpu.with_table(page, table)
