"""Spectra and convolution, with the arguments and results of the functions of these names in scipy.signal.

fs
    The sample rate.
window
    A name, a name with its parameter such as ("kaiser", 8.6), or the values.
nperseg, noverlap, nfft
    The samples in a frame (256), those that it shares with the next, and the length that zeros fill it up to.
detrend
    "constant", "linear" or False.
return_onesided
    Whether to give only the bins up to Nyquist. Complex signals always give all.
scaling
    "density" gives powers per hertz, and "spectrum" the mean squares of tones.
workers
    The most threads. -1 is every core.
"""
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, as_array, as_real, choose, dense, floating, is_wide
from ._framing import BOUNDARIES, COMPLEX, MAGNITUDE, SCALINGS, Detrend, Framing, Window

__all__ = ["coherence", "convolve", "cross_spectra", "csd", "istft", "spectrogram", "stft", "welch"]

_PER_HERTZ = {"spectrum": False, "psd": True}


def _time_last(x: ArrayLike, axis: int) -> Array:
    return np.moveaxis(as_array(x), axis, -1)


def _as_scipy(frames: Array, axis: int) -> Array:
    """Frequency takes the place of the signal's time, and the frames come last."""
    return np.moveaxis(frames, -1, axis % (frames.ndim - 1))


def _for_mode(framing: Framing, scaling: str, mode: str) -> Framing:
    kind = choose("mode", mode, dict(psd=None, complex=COMPLEX, magnitude=MAGNITUDE, angle=COMPLEX, phase=COMPLEX))
    choose("scaling", scaling, SCALINGS)
    return framing.powers(scaling) if kind is None else framing.amplitudes(scaling == "density", kind)


def _in_mode(frames: Array, mode: str) -> Array:
    if mode not in ("angle", "phase"):
        return frames
    return np.unwrap(np.angle(frames)).astype(frames.real.dtype) if mode == "phase" else np.angle(frames)


def spectrogram(x: ArrayLike, fs: float = 1.0, window: Window = ("tukey", 0.25), nperseg: int | None = None,
                noverlap: int | None = None, nfft: int | None = None, detrend: Detrend = "constant",
                return_onesided: bool = True, scaling: str = "density", axis: int = -1, mode: str = "psd", *,
                workers: int | None = None) -> tuple[Array, Array, Array]:
    """The frequencies, the times, and each frame's "psd", "complex", "magnitude", "angle" or "phase".

    >>> f, t, power = qft.signal.spectrogram(np.ones(1000), nperseg=128, noverlap=64)
    >>> power.shape
    (65, 14)
    """
    x = _time_last(x, axis)
    framing = Framing.of(x.dtype, x.shape[-1], fs, window, nperseg, noverlap, nfft, detrend, return_onesided, 8)
    frames = _in_mode(_for_mode(framing, scaling, mode).frames(x, workers), mode)
    return framing.frequencies(), framing.times(frames.shape[-2]), _as_scipy(frames, axis)


def welch(x: ArrayLike, fs: float = 1.0, window: Window = "hann", nperseg: int | None = None,
          noverlap: int | None = None, nfft: int | None = None, detrend: Detrend = "constant",
          return_onesided: bool = True, scaling: str = "density", axis: int = -1, average: str = "mean", *,
          workers: int | None = None) -> tuple[Array, Array]:
    """The frequencies, and the "mean" or "median" of the frames' powers.

    >>> f, power = qft.signal.welch(np.sin(np.arange(8000) * np.pi / 4), fs=8000)
    >>> float(f[power.argmax()])
    1000.0
    """
    x = _time_last(x, axis)
    framing = Framing.of(x.dtype, x.shape[-1], fs, window, nperseg, noverlap, nfft, detrend, return_onesided)
    median = choose("average", average, {"mean": False, "median": True})
    return framing.frequencies(), np.moveaxis(framing.powers(scaling).average(x, median, workers), -1, axis)


def cross_spectra(x: ArrayLike, pairs: ArrayLike, fs: float = 1.0, window: Window = "hann", nperseg: int | None = None,
                  noverlap: int | None = None, nfft: int | None = None, detrend: Detrend = "constant",
                  return_onesided: bool = True, scaling: str = "density", *,
                  workers: int | None = None) -> tuple[Array, Array, Array, Array]:
    """The frequencies, and the cross spectrum, coherence and transfer function of each pair of rows of x.

    Each row is transformed once. scipy has no such function.

    >>> noise = np.random.default_rng(0).normal(size=4000)
    >>> f, cross, coherence, transfer = qft.signal.cross_spectra([noise, 3 * noise], [(0, 1)])
    >>> abs(transfer[0, :3])
    array([3., 3., 3.])
    """
    x, pairs = as_array(x), as_array(pairs)
    if x.ndim != 2:
        raise ValueError(f"x has shape {x.shape}; it must be (channels, samples)")
    if pairs.shape[1:] != (2,) or not np.isin(pairs, np.arange(len(x))).all():
        raise ValueError(f"pairs must be a list of pairs of channels, from 0 to {len(x) - 1}")
    framing = Framing.of(x.dtype, x.shape[-1], fs, window, nperseg, noverlap, nfft, detrend, return_onesided)
    return framing.frequencies(), *framing.powers(scaling, COMPLEX).cross(x, pairs, workers)


def _paired(x: ArrayLike, y: ArrayLike, axis: int) -> tuple[Array, Array, tuple[int, ...]]:
    """The channels of both, of which the shorter get zeros; the pairs that they broadcast to; and their shape."""
    signals = _time_last(x, axis), _time_last(y, axis)
    length, dtype = max(signal.shape[-1] for signal in signals), np.result_type(*signals)
    first, second = (np.arange(np.prod(signal.shape[:-1], dtype=int)).reshape(signal.shape[:-1]) for signal in signals)
    pairs = np.stack(np.broadcast_arrays(first, second + first.size), -1)
    channels = np.zeros((first.size + second.size, length), dtype)
    for rows, signal in zip(np.split(channels, [first.size]), signals):
        rows[:, :signal.shape[-1]] = signal.reshape(len(rows), signal.shape[-1])
    return channels, pairs.reshape(-1, 2), pairs.shape[:-1]


def csd(x: ArrayLike, y: ArrayLike, fs: float = 1.0, window: Window = "hann", nperseg: int | None = None,
        noverlap: int | None = None, nfft: int | None = None, detrend: Detrend = "constant",
        return_onesided: bool = True, scaling: str = "density", axis: int = -1, average: str = "mean", *,
        workers: int | None = None) -> tuple[Array, Array]:
    """The frequencies, and the frames' mean of conj(X) Y. There is no median.

    >>> qft.signal.csd(np.ones((3, 1000)), np.ones(1000))[1].shape
    (3, 129)
    """
    choose("average", average, {"mean": None})
    channels, pairs, shape = _paired(x, y, axis)
    f, cross, _, _ = cross_spectra(channels, pairs, fs, window, nperseg, noverlap, nfft, detrend, return_onesided,
                                   scaling, workers=workers)
    return f, np.moveaxis(cross.reshape(*shape, len(f)), -1, axis)


def coherence(x: ArrayLike, y: ArrayLike, fs: float = 1.0, window: Window = "hann", nperseg: int | None = None,
              noverlap: int | None = None, nfft: int | None = None, detrend: Detrend = "constant", axis: int = -1, *,
              workers: int | None = None) -> tuple[Array, Array]:
    """The frequencies, and the share of y's power that x explains at each.

    >>> noise = np.random.default_rng(0).normal(size=4000)
    >>> qft.signal.coherence(noise, -2 * noise)[1][:3]
    array([1., 1., 1.])
    """
    x, y = as_array(x), as_array(y)
    if x.shape[axis] != y.shape[axis]:
        raise ValueError(f"x has {x.shape[axis]} samples and y has {y.shape[axis]}; they must have as many")
    channels, pairs, shape = _paired(x, y, axis)
    f, _, share, _ = cross_spectra(channels, pairs, fs, window, nperseg, noverlap, nfft, detrend, workers=workers)
    return f, np.moveaxis(share.reshape(*shape, len(f)), -1, axis)


def stft(x: ArrayLike, fs: float = 1.0, window: Window = "hann", nperseg: int | None = 256, noverlap: int | None = None,
         nfft: int | None = None, detrend: Detrend = False, return_onesided: bool = True,
         boundary: str | None = "zeros", padded: bool = True, axis: int = -1, scaling: str = "spectrum", *,
         workers: int | None = None) -> tuple[Array, Array, Array]:
    """The frequencies, the times and the complex frames. `scaling` is "spectrum" or "psd".

    `boundary` adds half a frame at each end: "zeros", "even", "odd", "constant" or None. `padded` completes the last.

    >>> qft.signal.stft(np.ones(1000), nperseg=100)[2].shape
    (51, 21)
    """
    x = _time_last(x, axis)
    framing = Framing.of(x.dtype, x.shape[-1], fs, window, nperseg, noverlap, nfft, detrend, return_onesided)
    framing = replace(framing.amplitudes(choose("scaling", scaling, _PER_HERTZ)), cover_end=bool(padded),
                      padding=choose("boundary", boundary, BOUNDARIES | {"odd": 1}))
    if boundary == "odd":
        ends = [(0, 0)] * (x.ndim - 1) + [(len(framing.window) // 2,) * 2]
        x = np.pad(x.astype(floating(framing.wide, framing.two_sided)), ends, "reflect", reflect_type="odd")
    frames = (replace(framing, padding=0) if boundary == "odd" else framing).frames(x, workers)
    return framing.frequencies(), framing.times(frames.shape[-2]), _as_scipy(frames, axis)


def istft(Zxx: ArrayLike, fs: float = 1.0, window: Window = "hann", nperseg: int | None = None,
          noverlap: int | None = None, nfft: int | None = None, input_onesided: bool = True, boundary: bool = True,
          time_axis: int = -1, freq_axis: int = -2, scaling: str = "spectrum", *,
          workers: int | None = None) -> tuple[Array, Array]:
    """The times and the signal, from the frames of `stft`. Frames that give a sample no weight raise ValueError.

    >>> qft.signal.istft(qft.signal.stft(np.arange(1.0, 9.0), nperseg=4)[2])[1]
    array([1., 2., 3., 4., 5., 6., 7., 8.])
    """
    frames = np.moveaxis(as_array(Zxx), (time_axis, freq_axis), (-2, -1))
    count, bins = frames.shape[-2:]
    implied = 2 * (bins - 1) if input_onesided else bins
    nperseg = implied if nperseg is None else nperseg
    nfft = nfft or (nperseg if input_onesided and nperseg == implied + 1 else implied)
    if bins != (nfft // 2 + 1 if input_onesided else nfft) or count == 0:
        raise ValueError(f"Zxx has {count} frames of {bins} bins, which do not fit nfft = {nfft}")
    framing = Framing.of(frames.dtype, None, fs, window, nperseg, noverlap, nfft, False, True)
    framing = replace(framing.amplitudes(choose("scaling", scaling, _PER_HERTZ)), padding=int(bool(boundary)))
    length = (count - 1) * framing.hop + (len(framing.window) % 2 if boundary else len(framing.window))
    if input_onesided:
        x = framing.inverse(frames, length, workers)
    else:  # the real and the imaginary signal each have a Hermitian spectrum
        half, twins = frames[..., :nfft // 2 + 1], frames[..., -np.arange(nfft // 2 + 1)].conj()
        re, im = framing.inverse(np.stack([(half + twins) / 2, (half - twins) / 2j]), length, workers)
        x = re + 1j * im
    time_axis, freq_axis = time_axis % frames.ndim, freq_axis % frames.ndim
    return np.arange(length) / fs, np.moveaxis(x, -1, time_axis - (freq_axis < time_axis))


def convolve(in1: ArrayLike, in2: ArrayLike, mode: str = "full") -> Array:
    """The "full", "same" or "valid" convolution of two real signals of one dimension. The shorter must be finite.

    >>> qft.signal.convolve([1, 2, 3], [1, 1])
    array([1., 3., 5., 3.])
    """
    a, b = as_real(in1), as_real(in2)
    if a.ndim != 1 or b.ndim != 1:
        raise ValueError(f"the signals have shapes {a.shape} and {b.shape}; each must have one dimension")
    short, long = sorted((a.size, b.size))
    size = choose("mode", mode, {"full": long + short - 1, "same": a.size, "valid": long - short + 1})
    wide = is_wide(a.dtype) | is_wide(b.dtype)
    if short == 0:
        return np.empty(0, floating(wide))
    out = np.empty(long + short - 1, floating(wide))
    _core.convolve(wide, dense(a, out.dtype), dense(b, out.dtype), out)
    return out[(out.size - size) // 2:][:size]
