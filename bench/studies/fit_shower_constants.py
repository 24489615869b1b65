"""Fits the constants of kernels/weights/fitted_constants.h: fit_shower_constants.py [FLAG...].

The flags are those of `ktmerge run`. The gluon's cone is compiled in, so each trial value gets a
build, in build-study/. Errors are the jackknife's, over seeds.
"""

import itertools
import os
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build-study"
CONE_FACTORS = (0.65, 0.83, 1.0)
Y_INIS = ("1e-2", "10^-2.4", "1e-3")
SEEDS = 6
SMALLEST_RATE = 0.02


def build(cone_factor: float) -> None:
    options = [f"-DCMAKE_C_FLAGS=-DKTM_GLUON_CONE_FACTOR={cone_factor}", "-DKTM_CUDA=OFF"]
    for command in (
        ["cmake", "-S", str(ROOT), "-B", str(BUILD), *options],
        ["cmake", "--build", str(BUILD), "--target", "shower_constants"],
    ):
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def run(y_ini: str, seed: int) -> list[float]:
    flags = ["--y-ini", y_ini, "--seed", str(seed), "--threads", "1", *sys.argv[1:]]
    text = subprocess.check_output([BUILD / "bench/studies/shower_constants", *flags], text=True)
    return [float(word) for word in text.partition("\n")[2].split()]


def measure(cone_factor: float, first_seed: int) -> Reals:
    """Indexed by seed, y_ini and the program's number. No two samples share a seed."""
    print(f"building and running with a cone factor of {cone_factor}", file=sys.stderr)
    build(cone_factor)
    with ThreadPoolExecutor(int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL", "1"))) as pool:
        rows = list(pool.map(run, Y_INIS * SEEDS, itertools.count(first_seed)))
    return np.reshape(rows, (SEEDS, len(Y_INIS), -1))


def jackknife(function: Callable[[Reals], float], by_seed: Reals) -> str:
    replicas = [function(np.delete(by_seed, k, axis=0).mean(axis=0)) for k in range(SEEDS)]
    error = np.std(replicas) * np.sqrt(SEEDS - 1)
    return f"{function(by_seed.mean(axis=0)):.3f} +- {error:.3f}"


def drifts(rates: Reals) -> Reals:
    """For each cone factor, how far the logarithm of each rate is from its mean over y_ini."""
    logarithms = np.log(rates)
    return np.reshape(logarithms - logarithms.mean(axis=1, keepdims=True), (len(rates), -1))


def best_cone_factor(rates: Reals) -> float:
    """Least squares, with each drift linear in the logarithm of the factor."""
    slopes, intercepts = np.polyfit(np.log(CONE_FACTORS), drifts(rates), 1)
    return float(np.exp(-(slopes @ intercepts) / (slopes @ slopes)))


def main() -> None:
    samples = SEEDS * len(Y_INIS)
    measured = np.stack([measure(f, 1 + i * samples) for i, f in enumerate(CONE_FACTORS)], axis=1)
    absorbed, rates = measured[..., 0], measured[..., 1:]
    rates = rates[..., rates.mean(axis=(0, 1, 2)) > SMALLEST_RATE]

    print("cone factor  rms drift of the rates  absorbed gluons per node, for y_ini =", *Y_INIS)
    for i, drift in enumerate(drifts(rates.mean(axis=0))):
        by_y_ini = (jackknife(float, absorbed[:, i, k]) for k in range(len(Y_INIS)))
        print(f"{CONE_FACTORS[i]:11}  {np.std(drift):22.2%}", *by_y_ini, sep="  ")
    print("best cone factor:", jackknife(best_cone_factor, rates))


if __name__ == "__main__":
    main()
