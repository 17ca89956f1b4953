"""The STFT, its inverse and Griffin-Lim, with the arguments, shapes and scaling that librosa 0.11 has.

A spectrogram is [...][bin][frame]. The library's is [...][frame][bin], so each is a view of the other. Where librosa
raises its ParameterError, these raise ValueError.
"""
import functools
import math
import operator
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._arrays import Array, DType, as_array, as_real, fitted, floating, is_wide
from ._checks import choose, count
from ._framing import COMPLEX, NO_PADDING, PAD_CONSTANT, PAD_EVEN, PAD_ZEROS, Framing
from ._windows import Window, window_values

WindowOrFunction: TypeAlias = Window | Callable[[int], ArrayLike]
PadMode: TypeAlias = str | Callable[..., Any]
RandomState: TypeAlias = int | np.random.RandomState | np.random.Generator | None

# The modes of np.pad that librosa takes. For those that the library lacks, numpy extends the signal.
_PADDINGS = {"constant": PAD_ZEROS, "reflect": PAD_EVEN, "edge": PAD_CONSTANT, "symmetric": None, "linear_ramp": None,
             "empty": PAD_ZEROS}


def _length(name: str, value: int) -> int:
    if not 1 <= operator.index(value) <= _core.MAX_LENGTH:
        raise ValueError(f"{name} is {value}; it must be from 1 to {_core.MAX_LENGTH}")
    return operator.index(value)


def _centred_window(window: WindowOrFunction, win_length: int, n_fft: int) -> Array:
    values = np.zeros(n_fft)
    first = (n_fft - win_length) // 2
    values[first:first + win_length] = window_values(as_real(window(win_length)) if callable(window) else window,
                                                     win_length)
    return values


# On a second of sound, computing the window would take as long as the STFT. So the latest few are kept.
_kept_window = functools.lru_cache(maxsize=8)(_centred_window)
_LONGEST_KEPT_WINDOW = 1 << 16


def _framing(n_fft: int, hop_length: int | None, win_length: int | None, window: WindowOrFunction, center: bool,
             wide: bool) -> Framing:
    """Checks librosa's arguments. The window lies in the middle of n_fft samples, and zeros extend the signal."""
    n_fft = _length("n_fft", n_fft)
    win_length = n_fft if win_length is None else _length("win_length", win_length)
    if win_length > n_fft:
        raise ValueError(f"win_length is {win_length}; it must be at most n_fft, {n_fft}")
    hop = _length("hop_length", win_length // 4 if hop_length is None else hop_length)
    is_kept = isinstance(window, str) and n_fft <= _LONGEST_KEPT_WINDOW
    values = (_kept_window if is_kept else _centred_window)(window, win_length, n_fft)  # type: ignore[arg-type]
    return Framing(rate=1, window=values, hop=hop, fft_length=n_fft, wide=wide, kind=COMPLEX,
                   padding=PAD_ZEROS if center else NO_PADDING)


def _padding(pad_mode: PadMode) -> int | None:
    """Returns the library's padding for the mode, or None if it has none."""
    return None if callable(pad_mode) else choose("pad_mode", pad_mode, _PADDINGS)


def _frames(framing: Framing, y: Array, pad_mode: PadMode, workers: int | None) -> Array:
    """Returns the STFT as [...][frame][bin]."""
    if framing.padding == NO_PADDING:
        return framing.frames(y, workers)
    padding = _padding(pad_mode)
    if padding is not None and y.shape[-1] > 0:
        return replace(framing, padding=padding).frames(y, workers)
    margin = framing.fft_length // 2
    extended = np.pad(y, [(0, 0)] * (y.ndim - 1) + [(margin, margin)], pad_mode)  # type: ignore[call-overload]
    return replace(framing, padding=NO_PADDING).frames(extended, workers)


def _result_type(dtype: DTypeLike | None, out: Array | None, usual: DType) -> DType:
    """Returns the type of a result, which must be of the usual one's kind. An output has its own."""
    chosen = out.dtype if out is not None else usual if dtype is None else np.dtype(dtype)
    if chosen.kind != usual.kind:
        raise ValueError(f"the result cannot be {chosen}; it must be {'complex' if usual.kind == 'c' else 'floats'}")
    return chosen


def stft(y: ArrayLike, *, n_fft: int = 2048, hop_length: int | None = None, win_length: int | None = None,
         window: WindowOrFunction = "hann", center: bool = True, dtype: DTypeLike | None = None,
         pad_mode: PadMode = "constant", out: Array | None = None, workers: int | None = None) -> Array:
    """Returns the STFT of [...][sample] as [...][bin][frame], as librosa.stft does.

    The hop is by default a quarter of `win_length`, which is by default `n_fft`. With `center`, frame t is centred on
    sample t * hop_length, and `pad_mode` extends the signal. `out` may have room for more frames than there are.

    >>> qft.stft(np.zeros((2, 22050), np.float32)).shape
    (2, 1025, 44)
    """
    y = as_array(y)
    if y.dtype.kind != "f" or y.ndim == 0:
        raise ValueError(f"the signal is {y.dtype} of shape {y.shape}; it must be floats, with an axis of time")
    result_type = _result_type(dtype, out, floating(is_wide(y.dtype), True))
    framing = _framing(n_fft, hop_length, win_length, window, center, is_wide(y.dtype) or is_wide(result_type))
    if n_fft > y.shape[-1]:
        too_large = f"n_fft={n_fft} is too large for input signal of length={y.shape[-1]}"
        if not center:
            raise ValueError(f"{too_large}, unless center=True")
        warnings.warn(too_large, stacklevel=2)
    shape = *y.shape[:-1], framing.bins, 1 + (y.shape[-1] + 2 * (n_fft // 2) * bool(center) - n_fft) // framing.hop
    if out is not None and (out.shape[:-1] != shape[:-1] or out.shape[-1] < shape[-1]):
        raise ValueError(f"out has shape {out.shape}; the result has {shape}")

    frames = _frames(framing, y, pad_mode, workers)
    # A sample that is not finite spoils the first bin of its frames, and those are far fewer to look through.
    if not np.isfinite(frames[..., 0]).all() and not np.isfinite(y).all():
        raise ValueError("the signal is not finite everywhere")
    if out is None:
        return frames.astype(result_type, copy=False).swapaxes(-2, -1)
    used = out if out.shape == shape else out[..., :shape[-1]]
    used[...] = frames.swapaxes(-2, -1)
    return used


def _as_frames(spectrogram: ArrayLike, n_fft: int | None) -> tuple[Array, int]:
    """Returns a spectrogram as [...][frame][bin], and the length of its FFT."""
    spectrogram = as_array(spectrogram)
    if spectrogram.ndim < 2 or 0 in spectrogram.shape[-2:]:
        raise ValueError(f"the spectrogram has shape {spectrogram.shape}; it must be (..., bins, frames)")
    return spectrogram.swapaxes(-2, -1), 2 * (spectrogram.shape[-2] - 1) if n_fft is None else n_fft


def _has_double_precision(values: Array) -> bool:
    """librosa takes integers as float32, where scipy takes them as float64."""
    return values.dtype.kind in "fc" and is_wide(values.dtype)


def _signal_length(framing: Framing, frames: int, length: int | None) -> int:
    """Returns the `length`, or without one the samples that the frames cover."""
    margins = 0 if framing.padding == NO_PADDING else 2 * (framing.fft_length // 2)
    return count("length", length) if length else framing.fft_length + (frames - 1) * framing.hop - margins


def istft(stft_matrix: ArrayLike, *, hop_length: int | None = None, win_length: int | None = None,
          n_fft: int | None = None, window: WindowOrFunction = "hann", center: bool = True,
          dtype: DTypeLike | None = None, length: int | None = None, out: Array | None = None,
          workers: int | None = None) -> Array:
    """Returns the signal whose `stft` is closest to [...][bin][frame], as librosa.istft does.

    It is cut or filled up with zeros to `length`. A sample that no window covers is 0.

    >>> qft.istft(qft.stft(np.arange(1.0, 9.0), n_fft=4))
    array([1., 2., 3., 4., 5., 6., 7., 8.])
    """
    frames, n_fft = _as_frames(stft_matrix, n_fft)
    wide = _has_double_precision(frames)
    result_type = _result_type(dtype, out, floating(wide))
    framing = _framing(n_fft, hop_length, win_length, window, center, wide or is_wide(result_type))
    length = _signal_length(framing, frames.shape[-2], length)
    if out is not None and out.shape != (*frames.shape[:-2], length):
        raise ValueError(f"out has shape {out.shape}; the result has {(*frames.shape[:-2], length)}")
    if frames.shape[-1] != framing.bins:  # As in numpy's irfft, bins are left out or filled up with zeros.
        frames = fitted(frames, (*frames.shape[:-1], framing.bins), floating(framing.wide, True))
    y = framing.inverse(frames, length, workers, is_lenient=True)
    if out is None:
        return y.astype(result_type, copy=False)
    out[...] = y
    return out


def _first_phases(shape: tuple[int, ...], init: str | None, random_state: RandomState, wide: bool) -> Array:
    """Returns complex values as [...][frame][bin]. Random ones are drawn as librosa draws them, bin after bin."""
    if isinstance(random_state, int | np.integer):
        random_state = np.random.RandomState(random_state)
    elif not isinstance(random_state, np.random.RandomState | np.random.Generator | None):
        raise ValueError(f"random_state is {random_state!r}; it must be a seed, a RandomState or a Generator")
    phases = np.ones(shape, floating(wide, True))
    if choose("init", init, {"random": True, None: False}):
        turns = (random_state or np.random.default_rng()).random((*shape[:-2], shape[-1], shape[-2]))
        angles = np.multiply(turns.swapaxes(-2, -1), 2 * math.pi, dtype=floating(wide), order="C")
        phases.real, phases.imag = np.cos(angles), np.sin(angles)
    return phases


def griffinlim(S: ArrayLike, *, n_iter: int = 32, hop_length: int | None = None, win_length: int | None = None,
               n_fft: int | None = None, window: WindowOrFunction = "hann", center: bool = True,
               dtype: DTypeLike | None = None, length: int | None = None, pad_mode: PadMode = "constant",
               momentum: float = 0.99, init: str | None = "random", random_state: RandomState = None,
               workers: int | None = None) -> Array:
    """Returns a signal whose `stft` has about the magnitudes [...][bin][frame], as librosa.griffinlim does.

    The first phases are "random", and for the same `random_state` those of librosa; or with `init=None` they are 0.

    >>> qft.griffinlim(abs(qft.stft(np.sin(np.arange(8192.0)))), random_state=0).shape
    (8192,)
    """
    magnitudes, n_fft = _as_frames(S, n_fft)
    if magnitudes.dtype.kind == "c":
        raise ValueError("S is complex; give its magnitudes, as abs(S), or invert it with istft")
    result_type = _result_type(dtype, None, floating(_has_double_precision(magnitudes)))
    wide = _has_double_precision(magnitudes) or is_wide(result_type)
    framing = _framing(n_fft, hop_length, win_length, window, center, wide)
    padding = _padding(pad_mode) if center else NO_PADDING
    n_iter, frames = count("n_iter", n_iter), magnitudes.shape[-2]
    length = _signal_length(framing, frames, length)
    if not 0 <= momentum < np.inf:
        raise ValueError(f"momentum is {momentum}; it must be finite, and 0 or more")
    if momentum > 1:
        warnings.warn(f"Griffin-Lim with momentum={momentum} > 1 can be unstable", stacklevel=2)
    if magnitudes.shape[-1] != framing.bins:
        raise ValueError(f"S has {magnitudes.shape[-1]} bins, and n_fft={n_fft} gives {framing.bins}")
    if length > 0 and framing.frame_count(length) != frames:
        raise ValueError(f"S has {frames} frames, and length={length} gives {framing.frame_count(length)}")
    if not np.isfinite(magnitudes).all():
        raise ValueError("S is not finite everywhere")

    phases = _first_phases(magnitudes.shape, init, random_state, wide)
    if padding is not None or length == 0:
        y = replace(framing, padding=padding or NO_PADDING).from_magnitudes(magnitudes, phases, length, n_iter,
                                                                            float(momentum), workers)
        return y.astype(result_type, copy=False)
    # numpy has to extend the signal in each iteration, so the library takes one at a time.
    y, earlier = framing.from_magnitudes(magnitudes, phases, length, 0, 0, workers), np.zeros(())
    for _ in range(n_iter):
        phases = _frames(framing, y - momentum / (1 + momentum) * earlier, pad_mode, workers)
        y, earlier = framing.from_magnitudes(magnitudes, phases, length, 0, 0, workers), y
    return y.astype(result_type, copy=False)
