"""Convolution and correlation. This module has scipy's rules for shapes, types and errors."""
import math
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, DType, as_numbers, floating, is_wide
from .._checks import choose
from ..fft._arguments import Integers, chosen_axes
from ._batches import METHODS, MODES, Convolution, convolved, floating_result, of_short_rows
from ._integers import exactly


def _pair(in1: ArrayLike, in2: ArrayLike, mode: str) -> tuple[Array, Array]:
    x, h = as_numbers(in1), as_numbers(in2)
    if x.ndim != h.ndim:
        raise ValueError(f"in1 and in2 should have the same dimensionality; their shapes are {x.shape} and {h.shape}")
    if not (isinstance(mode, str) and mode in MODES):
        raise ValueError(f"Invalid mode value {mode!r}; acceptable mode flags are 'valid', 'same', or 'full'")
    return x, h


def _require_one_within_other(x: Array, h: Array, axes: list[int]) -> None:
    if any(x.shape[axis] < h.shape[axis] for axis in axes) and any(x.shape[axis] > h.shape[axis] for axis in axes):
        raise ValueError("For 'valid' mode, one must be at least as large as the other in every dimension; "
                         f"the shapes are {x.shape} and {h.shape}")


def _listed_axes(rank: int, axes: Integers) -> list[int]:
    listed = chosen_axes(rank, None, axes)
    if axes is not None and not listed:
        raise ValueError("when provided, axes cannot be empty")
    return listed


def _middle(h: Array, axis: int) -> Array:
    return h.take([(h.shape[axis] - 1) // 2], axis)


def _arranged(x: Array, h: Array, listed: list[int], mode: str, correlates: bool) -> tuple[Array, tuple[int, ...]]:
    """Returns the part of h that counts, and the axes that need a convolution.

    Along an axis on which either array has length 1, a convolution is only a product, and so part of the batch.
    """
    axes = [axis for axis in listed if x.shape[axis] != 1 and h.shape[axis] != 1]
    for axis, (n, taps) in enumerate(zip(x.shape, h.shape)):
        if axis in axes or taps == 1:
            continue
        if n not in (1, taps):
            raise ValueError(f"incompatible shapes for in1 and in2: {x.shape} and {h.shape}")
        if correlates and axis in listed:
            h = np.flip(h, axis)
        if mode == "same" and n == 1 and axis in listed:
            h = _middle(h, axis)
    if mode == "valid":
        _require_one_within_other(x, h, axes)
    return h, tuple(axes)


def fftconvolve(in1: ArrayLike, in2: ArrayLike, mode: str = "full", axes: Integers = None, *,
                workers: int | None = None) -> Array:
    """Returns the "full", "same" or "valid" convolution along `axes`, which are all of them by default.

    The other axes make a batch, and broadcast. It takes direct sums, one transform or overlap-save, by their cost.

    >>> qft.signal.fftconvolve([[1, 2, 3], [0, 1, 0]], [[1, 1]], axes=1)
    array([[1., 3., 5., 3.],
           [0., 1., 1., 0.]])
    """
    x, h = _pair(in1, in2, mode)
    if x.size == 0 or h.size == 0:
        return np.empty(0)
    h, convolved_axes = _arranged(x, h, _listed_axes(x.ndim, axes), mode, correlates=False)
    for axis in range(x.ndim):
        if mode == "same" and x.shape[axis] == 1 < h.shape[axis]:  # scipy cuts even the batch to the shape of in1
            h = _middle(h, axis)
    if not convolved_axes:
        product: Array = x * h
        return product
    return convolved(Convolution(convolved_axes, mode, "auto", False, workers), x, h, floating_result(x, h))[0]


def oaconvolve(in1: ArrayLike, in2: ArrayLike, mode: str = "full", axes: Integers = None, *,
               workers: int | None = None) -> Array:
    """Does what `fftconvolve` does, which already cuts a long signal into blocks where that is faster.

    >>> qft.signal.oaconvolve(np.ones((8, 48000)), np.ones((1, 257)), "same", axes=-1).shape
    (8, 48000)
    """
    return fftconvolve(in1, in2, mode, axes, workers=workers)


def _is_finite(x: Array) -> bool:
    """Needs no array of flags, unless the sum is not finite."""
    with np.errstate(all="ignore"):
        return bool(np.isfinite(x.sum()) or np.isfinite(x).all())


def _task(x: Array, h: Array, mode: str, method: str, listed: list[int], correlates: bool,
          workers: int | None) -> tuple[Array, Convolution]:
    """Checks the arguments of `convolve` or `correlate`. It returns the part of h that counts, and the task."""
    if mode == "valid":
        _require_one_within_other(x, h, listed)
    h, convolved_axes = _arranged(x, h, listed, mode, correlates)
    return h, Convolution(convolved_axes, mode, method, correlates, workers)


def _with_warning(task: Convolution, x: Array, h: Array, dtype: DType) -> Array:
    out, sums_directly = convolved(task, x, h, dtype)
    if not sums_directly and not _is_finite(out):
        warnings.warn("Use of fft convolution spreads a NaN or an infinity over a whole block of the result; "
                      "method='direct' keeps it among its neighbours", RuntimeWarning, stacklevel=3)
    return out


def convolve(in1: ArrayLike, in2: ArrayLike, mode: str = "full", method: str = "auto", *, axes: Integers = None,
             workers: int | None = None) -> Array:
    """Does what `fftconvolve` does by a `method`: "direct", "fft", or "auto" for the cheaper.

    The result is floating even for integers, where scipy's is not. Unless the method is "direct", the shorter input
    must be finite. scipy has no `axes` here.

    >>> qft.signal.convolve([1, 2, 3], [1, 1])
    array([1., 3., 5., 3.])
    """
    x, h = _pair(in1, in2, mode)
    choose("method", method, METHODS)
    dtype = floating_result(x, h)
    if x.size == 0 or h.size == 0:
        return np.empty(0, dtype)
    if method == "auto" and axes is None and workers is None:
        result = of_short_rows(x, h, mode, dtype)
        if result is not None:
            return result
    listed = _listed_axes(x.ndim, axes)
    shorter = min(h, x, key=lambda array: math.prod([array.shape[axis] for axis in listed]))
    if method != "direct" and not _is_finite(shorter):
        raise ValueError("a value of the shorter input is not finite, and would spoil all the results that it is in")
    h, task = _task(x, h, mode, method, listed, False, workers)
    if not task.axes:
        product: Array = np.multiply(x, h, dtype=dtype)
        return product
    return _with_warning(task, x, h, dtype)


def correlate(in1: ArrayLike, in2: ArrayLike, mode: str = "full", method: str = "auto", *, axes: Integers = None,
              workers: int | None = None) -> Any:
    """Returns the convolution of in1 with in2 reversed and conjugated. `method` is as in `convolve`.

    Integers give exact integers. In the mode "full", value k has the lag k - (len(in2) - 1), by which in1 is late.
    scipy has no `axes` here; with them, the other axes make a batch, and broadcast.

    >>> qft.signal.correlate([0, 0, 1, 2, 0], [1, 2])
    array([0, 0, 2, 5, 2, 0])
    """
    x, h = _pair(in1, in2, mode)
    choose("method", method, METHODS)
    if x.size == 0 or h.size == 0:
        raise ValueError(f"an input is empty; the shapes are {x.shape} and {h.shape}")
    h, task = _task(x, h, mode, method, _listed_axes(x.ndim, axes), True, workers)
    if not task.axes:
        return x * (h.conj() if h.dtype.kind == "c" else h)
    dtype = np.result_type(x, h)
    if dtype.kind in "biu":
        return exactly(lambda a, b: convolved(task, a, b, floating(True))[0], x, h, task.axes)
    return _with_warning(task, x, h, floating(is_wide(dtype), dtype.kind == "c")).astype(dtype, copy=False)
