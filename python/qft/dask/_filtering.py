"""Convolution of Dask's arrays. Zeros extend the signal, and each chunk gives the valid part of its own convolution."""
from functools import partial

import dask.array as da
import numpy as np
from numpy.typing import ArrayLike

from .. import signal
from .._arrays import Array, as_numbers
from .._checks import choose
from ..signal._batches import MODES, floating_result, wanted_values
from ._cut import Cut, Lazy, time_last


def _valid_part(method: str, x: Array, h: Array) -> Array:
    if x.size == 0:  # a chunk with no signals
        return np.empty((*x.shape[:-1], x.shape[-1] - h.shape[-1] + 1), floating_result(x, h))
    return signal.convolve(x, h, "valid", method, axes=-1, workers=1)


def _filters_for(x: Lazy, h: ArrayLike, axis: int) -> Array:
    """Returns the filters with the rank of x, and with their taps last."""
    filters = as_numbers(h)
    if filters.ndim not in (1, x.ndim):
        raise ValueError(f"the filter has shape {filters.shape}; it must be one row, or have the signal's rank")
    if filters.size == 0 or x.shape[-1] == 0:
        raise ValueError(f"the {'filter' if filters.size == 0 else 'signal'} is empty")
    return np.array(filters, ndmin=x.ndim) if filters.ndim == 1 else np.moveaxis(filters, axis, -1).copy()


def convolve(x: Lazy, h: ArrayLike, mode: str = "full", method: str = "auto", *, axis: int = -1) -> Lazy:
    """Filters x along one axis. It computes what qft.signal.convolve does, up to rounding. The result is lazy.

    h is one row for all the signals. Or it has the rank of x, and its other axes broadcast. It must fit in memory.

    >>> qft.dask.convolve(da.ones((2, 100_000), chunks=(1, 30_000)), [1, 2, 3], "same")[0, :3].compute()
    array([3., 6., 6.])
    """
    choose("mode", mode, MODES)
    x = time_last(x, axis)
    filters = _filters_for(x, h, axis)
    try:
        x = da.broadcast_to(x, (*np.broadcast_shapes(x.shape[:-1], filters.shape[:-1]), x.shape[-1]))
    except ValueError:
        raise ValueError(f"the signals' batch has shape {x.shape[:-1]} and the filters' {filters.shape[:-1]}; "
                         "they must broadcast") from None
    # A first call raises now what a chunk would raise later.
    dtype = _valid_part(method, np.zeros(filters.shape, x.dtype), filters).dtype
    length, taps = x.shape[-1], filters.shape[-1]
    wanted = wanted_values(mode, length, taps)
    zeros = [da.zeros((*x.shape[:-1], count), dtype=x.dtype, chunks=(*x.chunks[:-1], -1))
             for count in (taps - 1 - wanted.start, wanted.stop - length)]
    cut = Cut(da.concatenate([zeros[0], x, zeros[1]], -1), taps, 1, len(wanted), centred=False)
    return da.moveaxis(cut.map_samples(partial(_valid_part, method), filters, dtype), -1, axis)
