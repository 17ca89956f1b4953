"""Runs the library's convolution on two arrays whose shapes have been checked.

The library reads an array where it lies, with any strides. One of another type must be converted, and if it is large,
that is done a slab at a time, so that the memory of a call does not grow with its signal.
"""
import itertools
import math
from typing import NamedTuple

import numpy as np

from .. import _cache, _core
from .._arrays import Array, DType, floating, is_wide
from .._costs import PLANNING_FACTOR
from .._long_calls import divide, interruptibly
from .._workers import count_workers, threads_for

# The values of qft_convolution_mode and of qft_convolution_method.
MODES = {"full": 0, "same": 1, "valid": 2}
METHODS = {"auto": 0, "direct": 1, "fft": 2}

# A slab has about this many samples for each thread. It stays in the cache, and is long beside the start of a call.
_SLAB_VALUES = 1 << 18
# Along a convolved axis, a slab is at least this many filters long, so that little of it is overlap.
_FILTERS_IN_SLAB = 16
# This many products of a direct sum take as long as a value in a transform.
_PRODUCTS_PER_WORK = 64
# Up to this length, making a plan for two rows takes less time than finding one in the cache.
_SHORT_ROW = 512
# So few products take less time than the call, and direct sums of small whole numbers are exact.
_FEW_PRODUCTS = 4096
# The library's scratch memory is up to about this many times the filter.
_SCRATCH_PER_TAP = 16


def floating_result(x: Array, h: Array) -> DType:
    """Returns the type that scipy's fftconvolve gives."""
    return floating(is_wide(x.dtype) | is_wide(h.dtype), x.dtype.kind == "c" or h.dtype.kind == "c")


def wanted_values(mode: str, samples: int, taps: int) -> range:
    """Returns the values of the full convolution that a mode asks for."""
    if mode == "same":
        return range((taps - 1) // 2, (taps - 1) // 2 + samples)
    if mode == "valid":
        return range(min(samples, taps) - 1, max(samples, taps))
    return range(samples + taps - 1)


class Convolution(NamedTuple):
    """What is to be done with two arrays."""

    axes: tuple[int, ...]
    mode: str
    method: str
    correlates: bool
    workers: int | None

    def wanted(self, axis: int, samples: int, taps: int) -> range:
        """Returns the values of the full convolution that the result has along an axis."""
        return wanted_values(self.mode, samples, taps) if axis in self.axes else range(max(samples, taps))

    def terms(self, x: Array, h: Array) -> int:
        """Returns the size of the smaller array over the convolved axes."""
        return min(math.prod([x.shape[axis] for axis in self.axes]), math.prod([h.shape[axis] for axis in self.axes]))


class _Job(NamedTuple):
    plan: _core.ArrayConvolution
    work: int
    sums_directly: bool

    @property
    def table_bytes(self) -> int:
        return self.plan.table_bytes


def _is_readable(x: Array, dtype: DType) -> bool:
    return x.dtype == dtype and x.flags.aligned and not any([step % x.itemsize for step in x.strides])


def _readable(x: Array, dtype: DType) -> Array:
    return x if _is_readable(x, dtype) else x.astype(dtype)


def _make_job(task: Convolution, x: Array, h: Array, out: Array) -> _Job:
    terms, values = task.terms(x, h), max(x.size, h.size, out.size)
    products = out.size * terms
    method = "direct" if task.method == "auto" and products <= _FEW_PRODUCTS else task.method
    work = values + (products // _PRODUCTS_PER_WORK if method == "direct" else 0)
    division = divide(threads_for(work, task.workers), work, _SCRATCH_PER_TAP * terms)
    strides = [[step // out.itemsize for step in array.strides] for array in (x, h, out)]
    plan = interruptibly(PLANNING_FACTOR * terms, _core.ArrayConvolution, is_wide(out.dtype), out.dtype.kind == "c",
                         MODES[task.mode], METHODS[method], task.correlates, x.shape, h.shape, task.axes, strides,
                         division)
    return _Job(plan, work, plan.sums_directly())


def _run(task: Convolution, x: Array, h: Array, out: Array) -> bool:
    """Convolves readable arrays into `out`, and tells whether that was done by direct sums."""
    key = task, count_workers(task.workers), out.dtype, x.shape, h.shape, x.strides, h.strides, out.strides
    job = _cache.cached(key, lambda: _make_job(task, x, h, out))
    interruptibly(job.work, job.plan.execute, x, h, out)
    return job.sums_directly


def _suits_slabs(task: Convolution, x: Array, h: Array, dtype: DType) -> bool:
    """Tells whether x is large and needs converting, and h is so short that the zeros around a piece of x are few."""
    return (x.size > max(_SLAB_VALUES, h.size) and not _is_readable(x, dtype)
            and all(h.shape[axis] <= x.shape[axis] for axis in task.axes))


class _Cut(NamedTuple):
    """Where a slab lies along one axis. Its piece is the part of x that it needs, with zeros beyond the ends of x."""

    in_out: slice
    in_x: slice
    in_h: slice
    piece_length: int
    in_piece: slice  # where the part of x lies


def _cuts_of_batch(samples: int, taps: int, size: int) -> list[_Cut]:
    """Cuts an axis of the batch. An array that has length 1 along it is in every slab."""
    cuts, everything = [], slice(None)
    for first in range(0, max(samples, taps), size):
        part = slice(first, first + size)
        cuts.append(_Cut(in_out=part, in_x=part if samples > 1 else everything, in_h=part if taps > 1 else everything,
                         piece_length=min(size, samples - first) if samples > 1 else 1, in_piece=everything))
    return cuts


def _cuts_of_convolution(samples: int, taps: int, wanted: range, size: int) -> list[_Cut]:
    """Cuts a convolved axis. Value j of the full convolution needs the samples from j - (taps - 1) to j."""
    cuts = []
    for first in range(0, len(wanted), size):
        values = wanted[first:first + size]
        needed = range(values.start - (taps - 1), values.stop)
        start, stop = max(needed.start, 0), min(needed.stop, samples)
        cuts.append(_Cut(in_out=slice(first, first + size), in_x=slice(start, stop), in_h=slice(None),
                         piece_length=len(needed), in_piece=slice(start - needed.start, stop - needed.start)))
    return cuts


def _cuts(task: Convolution, x: Array, h: Array, wanted: list[range]) -> list[list[_Cut]]:
    """Returns the cuts of each axis. Slabs are whole along the finest axes of x, as far as they have room."""
    room = _SLAB_VALUES * count_workers(task.workers)
    cuts: list[list[_Cut]] = [[] for _ in x.shape]
    least_sizes = {axis: min(_FILTERS_IN_SLAB * h.shape[axis], x.shape[axis]) for axis in task.axes}
    for axis in np.argsort(np.abs(x.strides)):
        samples, taps, least_size = x.shape[axis], h.shape[axis], least_sizes.pop(axis, 1)
        size = max(room // math.prod(least_sizes.values()), least_size)  # which leaves the later axes theirs
        if axis in task.axes:
            cuts[axis] = _cuts_of_convolution(samples, taps, wanted[axis], size)
        else:
            cuts[axis] = _cuts_of_batch(samples, taps, size)
        room //= cuts[axis][0].piece_length
    return cuts


def _run_in_slabs(task: Convolution, x: Array, h: Array, wanted: list[range], out: Array) -> bool:
    """Does what `_run` does for an x that is not readable. Each slab is the valid convolution of its piece."""
    sums_directly = True
    for slab in itertools.product(*_cuts(task, x, h, wanted)):
        in_out, in_x, in_h, shape, in_piece = zip(*slab)
        piece = np.zeros_like(x, out.dtype, shape=shape)
        piece[in_piece] = x[in_x]
        sums_directly &= _run(task._replace(mode="valid"), piece, h[in_h], out[in_out])
    return sums_directly


def _run_swapped_in_slabs(task: Convolution, x: Array, h: Array, wanted: list[range], out: Array) -> bool:
    """Does the same for an h that is not readable, which takes the place of x."""
    if not task.correlates:
        return _run_in_slabs(task, h, x, wanted, out)
    # A correlation convolves x with conj(reversed h). Conjugating x and the result instead spares a copy of h.
    sums_directly = _run_in_slabs(task._replace(correlates=False), np.flip(h, task.axes), x.conj(), wanted, out)
    if out.dtype.kind == "c":
        np.conjugate(out, out=out)
    return sums_directly


def of_short_rows(x: Array, h: Array, mode: str, dtype: DType) -> Array | None:
    """Convolves two short real rows, on which looking up a plan would take longer than the work.

    It returns None for any other arrays, and if the library refuses these or the result is not finite.
    """
    if x.ndim != 1 or dtype.kind == "c" or max(x.size, h.size) > _SHORT_ROW:
        return None
    full = np.empty(x.size + h.size - 1, dtype)
    rows = np.ascontiguousarray(x, dtype), np.ascontiguousarray(h, dtype)
    if not _core.convolve_short_rows(dtype.itemsize == 8, *rows, full):
        return None
    wanted = wanted_values(mode, x.size, h.size)
    return full[wanted.start:wanted.stop]


def convolved(task: Convolution, x: Array, h: Array, dtype: DType) -> tuple[Array, bool]:
    """Returns the result in that floating type, and whether it came from direct sums.

    Its axes lie in memory in the order of the larger array's.
    """
    wanted = [task.wanted(axis, n, taps) for axis, (n, taps) in enumerate(zip(x.shape, h.shape))]
    if h.size > _SLAB_VALUES or x.size > _SLAB_VALUES:
        terms = task.terms(x, h)
        if terms > _core.MAX_LENGTH:
            raise ValueError(f"the smaller input has {terms} values along the convolved axes; "
                             f"use up to {_core.MAX_LENGTH}")
    out = np.empty_like(x if x.size >= h.size else h, dtype, shape=[len(values) for values in wanted])
    if _suits_slabs(task, x, h, dtype):
        return out, _run_in_slabs(task, x, _readable(h, dtype), wanted, out)
    if _suits_slabs(task, h, x, dtype):
        return out, _run_swapped_in_slabs(task, _readable(x, dtype), h, wanted, out)
    return out, _run(task, _readable(x, dtype), _readable(h, dtype), out)
