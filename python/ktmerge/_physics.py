"""Amplitudes, cross sections and jet rates."""

import ctypes
from ctypes import byref, c_size_t
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _structs
from ._library import BadInput, Handle, call, library
from ._monitor import Monitor
from ._settings import Command, Path, make_settings


@dataclass(frozen=True)
class CrossSection:
    partons: int
    quark_pairs: int
    pb: float
    error_pb: float


@dataclass(frozen=True, eq=False)
class Rates:
    y_cut: NDArray[np.float64]
    rates: dict[int, NDArray[np.float64]]  # by the number of jets, at each y_cut
    warnings: tuple[str, ...] = ()  # why a result may be wrong


def _points(ids: ArrayLike, momenta: ArrayLike) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
    vectors, codes = np.ascontiguousarray(momenta, np.float64), np.asarray(ids)
    if vectors.ndim < 2 or vectors.shape[-1] != 4:
        raise BadInput(f"momenta have the shape {vectors.shape}, not (..., partons, 4)")
    if codes.shape not in (vectors.shape[:-1], vectors.shape[-2:-1]):
        raise BadInput(f"ids of shape {codes.shape} do not fit momenta of shape {vectors.shape}")
    if not np.array_equal(codes, codes.astype(np.int32)):
        raise BadInput("ids must be PDG codes")
    return np.ascontiguousarray(np.broadcast_to(codes, vectors.shape[:-1]), np.int32), vectors


def _evaluate(
    amplitudes: Handle,
    ids: NDArray[np.int32],
    momenta: NDArray[np.float64],
    out: NDArray[np.float64],
) -> None:
    arrays = (ctypes.c_void_p(array.ctypes.data) for array in (ids, momenta, out))
    call("ktm_amplitudes_evaluate", amplitudes, ids.shape[1], c_size_t(len(out)), *arrays)


def me(
    ids: ArrayLike, momenta: ArrayLike, card: Path | None = None, **settings: object
) -> NDArray[np.float64]:
    """Squared amplitudes, as `ktmerge me` prints them: one for each point.

    `momenta` has the shape (..., partons, 4), as E, px, py, pz. `ids` holds PDG codes, in the shape
    (..., partons) or, if all points have the same, (partons,).
    """
    codes, vectors = _points(ids, momenta)
    handle = make_settings(Command.ME, card, settings)
    amplitudes = Handle("ktm_amplitudes_alloc", "ktm_amplitudes_free", handle)
    result = np.empty(codes.shape[:-1])
    count, partons = result.size, codes.shape[-1]
    flat = codes.reshape(count, partons), vectors.reshape(count, partons, 4), result.reshape(count)
    # Short calls let Ctrl-C through. Each further parton costs about ten times as much.
    step = 10 ** max(2, 9 - partons)
    for first in range(0, count, step):
        part = slice(first, first + step)
        try:
            _evaluate(amplitudes, flat[0][part], flat[1][part], flat[2][part])
        except BadInput as error:
            raise BadInput(
                f"counting from point {first}: {error}" if first else str(error)
            ) from None
    return result


def xsec(card: Path | None = None, **settings: object) -> list[CrossSection]:
    """Tree-level cross sections above y_ini, as `ktmerge xsec` prints them."""
    handle = make_settings(Command.XSEC, card, settings)
    monitor, result = Monitor(), _structs.CrossSections()
    monitor.wait_for(lambda: call("ktm_integrate", handle, monitor, byref(result)))
    return [
        CrossSection(row.partons, row.quark_pairs, row.cross_section.pb, row.cross_section.error_pb)
        for row in result.rows[: result.count]
    ]


def rates(card: Path | None = None, **settings: object) -> Rates:
    """Analytic NLL jet fractions, as `ktmerge rates` prints them."""
    given = make_settings(Command.RATES, card, settings)
    handle = Handle("ktm_rates_alloc", "ktm_rates_free", given)
    monitor = Monitor()
    library().ktm_rates_check(given, handle, monitor)
    result = _structs.Rates.from_address(handle.address)
    rows = result.rows[: result.count]
    return Rates(
        np.array([row.y_cut for row in rows]),
        {n: np.array([row.fraction[n] for row in rows]) for n in range(2, result.max_jets + 1)},
        tuple(monitor.warnings),
    )
