"""The chirp-z transform, the analytic signal and Fourier resampling. Each is one plan of the library on a batch."""
import cmath
import math
import numbers
import operator
from collections.abc import Callable, Hashable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _cache, _core, fft
from .._arrays import Array, DType, as_array, as_channels, as_numbers, dense, fitted, floating, is_wide
from .._checks import choose
from .._costs import PLANNING_FACTOR, SLOW_FACTOR, transform_work
from .._long_calls import Division, divide, interruptibly
from .._windows import Window, is_named, window_values
from .._workers import threads_for

Steps: TypeAlias = tuple[int, int]
"""The sample stride and the signal distance of a batch."""
MakePlan: TypeAlias = Callable[[Steps, Division], _core.LinePlan]


def _require_in_range(name: str, length: int) -> None:
    if not 1 <= length <= _core.MAX_LENGTH:
        raise ValueError(f"{name} is {length}; it must be positive, and up to {_core.MAX_LENGTH}")


def _transform_rows(x: Array, dtype: DType, out_length: int, out_type: DType, row_work: int, workers: int | None,
                    key: Hashable, make: MakePlan, key_bytes: int = 0) -> Array:
    """Runs a cached plan along the last axis of x, which it reads as that type. `key` has the plan's own options."""
    out = np.empty((*x.shape[:-1], out_length), out_type)
    if out.size == 0:
        return out
    rows = as_channels(x, dtype)
    count, length = rows.shape
    distance, stride = (step // rows.itemsize if n > 1 else 0 for n, step in zip(rows.shape, rows.strides))
    work = count * row_work
    threads, tasks = divide(threads_for(work, workers), work, row_work)
    arguments = (stride, distance), (min(threads, count), min(tasks, count))
    plan = _cache.cached((key, dtype, length, out_length, arguments),
                         lambda: interruptibly(PLANNING_FACTOR * row_work, make, *arguments), key_bytes)
    interruptibly(work, plan.execute, rows, out, count)
    return out


def _last(x: Array, axis: int) -> Array:
    """Swaps an axis with the last one. Doing so again undoes that."""
    return x.swapaxes(axis, -1)


def _czt_sizes(x: Array, m: Any, axis: int) -> tuple[int, int]:
    n = x.shape[axis]
    m = n if m is None else m
    for size, name in (n, "data"), (m, "output"):
        if not isinstance(size, numbers.Integral) or not 1 <= int(size) <= _core.MAX_LENGTH:
            raise ValueError(f"Invalid number of CZT {name} points ({size}) specified; "
                             f"it must be an integer from 1 to {_core.MAX_LENGTH}")
    return n, int(m)


def _czt(x: Array, n: int, m: int, contour: tuple[float, float, float, float], axis: int,
         workers: int | None) -> Array:
    """The contour is as in qft_czt_options: the start, the span, the log of the radius and its step."""
    is_wide(x.dtype)  # which refuses long double
    is_complex = x.dtype.kind == "c"
    # Off the unit circle, each piece of the samples is convolved with each piece of the points.
    pieces_per_sample = min(math.sqrt(abs(contour[3])), 1)
    pieces = int(min(n, m) * pieces_per_sample) + 1
    out = _transform_rows(_last(x, axis), floating(True, is_complex), m, floating(True, True),
                          SLOW_FACTOR * max(n, m) * pieces, workers, ("czt", contour),
                          lambda steps, division: _core.czt_plan(True, is_complex, n, m, steps, division, contour))
    return _last(out, axis)


def _logarithm(name: str, value: complex) -> complex:
    if value == 0 or not cmath.isfinite(value):
        raise ValueError(f"{name} is {value}; it must be finite, and not 0")
    return cmath.log(value)


def czt(x: ArrayLike, m: int | None = None, w: complex | None = None, a: complex = 1 + 0j, *, axis: int = -1,
        workers: int | None = None) -> Array:
    """Returns the z-transform at the m points a w^-k. The defaults give the DFT. The result is always complex128.

    >>> qft.signal.czt([1, 2, 3], m=2, w=2).real.round(9)
    array([ 6., 17.])
    """
    x = as_numbers(x)
    n, m = _czt_sizes(x, m, axis)
    first = _logarithm("a", a)
    span, log_radius_step = 1.0, 0.0
    if w is not None:
        step = -_logarithm("w", w)
        span, log_radius_step = m * step.imag / math.tau, step.real
    return _czt(x, n, m, (first.imag / math.tau, span, first.real, log_radius_step), axis, workers)


def zoom_fft(x: ArrayLike, fn: ArrayLike, m: int | None = None, *, fs: float = 2, endpoint: bool = False,
             axis: int = -1, workers: int | None = None) -> Array:
    """Returns the DFT at m frequencies from fn[0] to fn[1], or from 0 to fn. The result is always complex128.

    >>> tone = np.sin(2 * np.pi * 440.25 * np.arange(8000) / 8000)
    >>> int(abs(qft.signal.zoom_fft(tone, [440, 441], 100, fs=8000)).argmax())
    25
    """
    x, ends = as_numbers(x), as_array(fn).ravel()
    n, m = _czt_sizes(x, m, axis)
    if ends.size not in (1, 2):
        raise ValueError("fn must be a scalar or 2-length sequence")
    if ends.dtype.kind not in "iuf" or not np.isfinite(ends).all():
        raise ValueError(f"fn is {ends}; frequencies must be real and finite")
    if not 0 < fs < math.inf:
        raise ValueError(f"fs is {fs}; a sample rate must be positive")
    low, high = float(ends[0]) if ends.size == 2 else 0.0, float(ends[-1])
    span = (high - low) * m / (float(fs) * max(m - 1, 1)) if endpoint else (high - low) / float(fs)
    return _czt(x, n, m, (low / float(fs), span, 0.0, 0.0), axis, workers)


def hilbert(x: ArrayLike, N: int | None = None, axis: int = -1, *, workers: int | None = None) -> Array:
    """Returns the analytic signal, whose imaginary part is the Hilbert transform. x is first cut or padded to N.

    >>> envelope = abs(qft.signal.hilbert(3 * np.cos(np.arange(8) * np.pi / 2)))
    >>> envelope.round(9)
    array([3., 3., 3., 3., 3., 3., 3., 3.])
    """
    x = as_numbers(x)
    if x.dtype.kind == "c":
        raise ValueError("x must be real.")
    n = x.shape[axis] if N is None else operator.index(N)
    _require_in_range("the signal's length" if N is None else "N", n)
    wide, rows = is_wide(x.dtype), _last(x, axis)[..., :n]
    if rows.shape[-1] < n:
        rows = fitted(rows, (*rows.shape[:-1], n), floating(wide))
    out = _transform_rows(rows, floating(wide), n, floating(wide, True), 2 * transform_work(n), workers, "analytic",
                          lambda steps, division: _core.analytic_plan(wide, n, steps, division))
    return _last(out, axis)


def _bin_gains(window: Window | Callable[[Array], ArrayLike], n: int) -> Array:
    """Returns the factor of each bin, in the order of an FFT."""
    if callable(window):
        return np.broadcast_to(as_numbers(window(np.fft.fftfreq(n))), n)
    if is_named(window):
        return np.fft.fftshift(window_values(window, n))
    gains = as_numbers(window)
    if gains.shape != (n,):
        raise ValueError(f"the window has shape {gains.shape}; it must have a value for each of the {n} bins")
    return gains


def _from_bins(bins: Array, num: int, workers: int | None) -> Array:
    """Resamples signals that are given as their spectra, by the rule of qft_plan_create_resample."""
    n = bins.shape[-1]
    highest = min(n, num) // 2
    kept = np.zeros((*bins.shape[:-1], num), floating(is_wide(bins.dtype), True))
    kept[..., :highest + 1] = bins[..., :highest + 1]
    negative = highest if n != num else (n - 1) // 2
    kept[..., num - negative:] += bins[..., n - negative:]
    if n < num and n % 2 == 0:
        kept[..., [highest, num - highest]] /= 2
    kept *= num / n
    return fft.ifft(kept, overwrite_x=True, workers=workers)


def _from_samples(x: Array, num: int, gains: Array | None, workers: int | None) -> Array:
    n, is_complex = x.shape[-1], x.dtype.kind == "c"
    if gains is not None and gains.dtype.kind == "c":
        if not is_complex:
            raise TypeError("the window is complex, so x must be too")
        return _from_bins(fft.fft(x, workers=workers) * gains, num, workers)
    # As in scipy, a window's precision counts only for complex signals.
    wide = is_wide(x.dtype if gains is None or not is_complex else np.result_type(x, gains))
    values = None if gains is None else dense(gains, float)
    dtype, of_gains = floating(wide, is_complex), b"" if values is None else values.tobytes()
    return _transform_rows(
        x, dtype, num, dtype, transform_work(n) + transform_work(num), workers, ("resample", of_gains),
        lambda steps, division: _core.resample_plan(wide, is_complex, n, num, steps, division, values), len(of_gains))


def resample(x: ArrayLike, num: int, t: ArrayLike | None = None, axis: int = 0,
             window: Window | Callable[[Array], ArrayLike] | None = None, domain: str = "time", *,
             workers: int | None = None) -> Any:
    """Returns `num` samples of the periodic signal through x. With the times `t` of x, it returns the new ones too.

    `window` weights the bins: a name, the values in the order of an FFT, or a function of the frequencies. With the
    domain "freq", x is a spectrum.

    >>> qft.signal.resample([1.0, 0.0], 4)
    array([1. , 0.5, 0. , 0.5])
    """
    is_spectrum = choose("domain", domain, {"time": False, "freq": True})
    rows, num = _last(as_numbers(x), axis), operator.index(num)
    n = rows.shape[-1]
    _require_in_range("the signal's length", n)
    _require_in_range("num", num)
    gains = None if window is None else _bin_gains(window, n)
    if gains is not None and not np.isfinite(gains).all():
        raise ValueError("a value of the window is not finite")
    if is_spectrum:
        out = _from_bins(rows if gains is None else rows * gains, num, workers)
    else:
        out = _from_samples(rows, num, gains, workers)
    if t is None:
        return _last(out, axis)
    times = as_array(t)
    return _last(out, axis), times[0] + (times[1] - times[0]) * (n / num) * np.arange(num)
