"""Spectra, with the arguments and results of the functions of these names in scipy.signal."""
import math
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, as_array, floating
from .._checks import choose
from .._framing import COMPLEX, NO_PADDING, PAD_CONSTANT, PAD_EVEN, PAD_ZEROS, Detrend, Framing, asked_frame_length
from .._spectrogram_modes import frames_in_mode, framing_for_mode
from .._windows import Window
from ._own_detrending import DetrendFunction, all_at_once, built_in, end_to_end, frame_by_frame

AnyDetrend: TypeAlias = Detrend | DetrendFunction

_AVERAGES_BY_MEDIAN = {"mean": False, "median": True}
_PER_HERTZ = {"spectrum": False, "psd": True}
# The library has no odd extension. Those frames lie where zero padding would put them, and numpy extends the signal.
_PADDINGS = {None: NO_PADDING, "zeros": PAD_ZEROS, "even": PAD_EVEN, "constant": PAD_CONSTANT, "odd": PAD_ZEROS}


def _time_last(x: ArrayLike, axis: int) -> Array:
    return np.moveaxis(as_array(x), axis, -1)


def _is_empty(x: Array, window: Window, nperseg: int | None) -> bool:
    """Tells whether scipy's empty results are due. A batch of no signals that are long enough has its usual shape."""
    return x.size == 0 and x.shape[-1] < asked_frame_length(nperseg, window)


def _empty(shape: tuple[int, ...], axis: int) -> Array:
    return np.moveaxis(np.empty(shape), -1, axis)


def _as_scipy(frames: Array, axis: int) -> Array:
    """Orders the axes as scipy does: frequency takes the place of the signal's time, and the frames come last."""
    return np.moveaxis(frames, -1, axis % (frames.ndim - 1))


def spectrogram(x: ArrayLike, fs: float = 1.0, window: Window = ("tukey", 0.25), nperseg: int | None = None,
                noverlap: int | None = None, nfft: int | None = None, detrend: AnyDetrend = "constant",
                return_onesided: bool = True, scaling: str = "density", axis: int = -1, mode: str = "psd", *,
                workers: int | None = None) -> tuple[Array, Array, Array]:
    """Returns the frequencies, the times, and the spectrum of each frame.

    `mode` says what a spectrum holds: "psd", "complex", "magnitude", "angle" or "phase".

    >>> f, t, power = qft.signal.spectrogram(np.ones(1000), nperseg=128, noverlap=64)
    >>> power.shape
    (65, 14)
    """
    x = _time_last(x, axis)
    if _is_empty(x, window, nperseg):
        return _empty(x.shape, axis), _empty(x.shape, axis), _empty(x.shape, axis)
    framing = Framing.of(x.dtype, x.shape[-1], fs, window, nperseg, noverlap, nfft, built_in(detrend),
                         return_onesided, overlap_divisor=8)
    reading = framing_for_mode(framing, scaling, mode)
    if callable(detrend):
        x, reading = all_at_once(detrend, x, reading, axis), end_to_end(reading)
    frames = frames_in_mode(reading.frames(x, workers), mode)
    return framing.frequencies(), framing.times(frames.shape[-2]), _as_scipy(frames, axis)


def welch(x: ArrayLike, fs: float = 1.0, window: Window = "hann", nperseg: int | None = None,
          noverlap: int | None = None, nfft: int | None = None, detrend: AnyDetrend = "constant",
          return_onesided: bool = True, scaling: str = "density", axis: int = -1, average: str = "mean", *,
          workers: int | None = None) -> tuple[Array, Array]:
    """Returns the frequencies, and the "mean" or "median" of the frames' powers.

    >>> f, power = qft.signal.welch(np.sin(np.arange(8000) * np.pi / 4), fs=8000)
    >>> float(f[power.argmax()])
    1000.0
    """
    x = _time_last(x, axis)
    if _is_empty(x, window, nperseg):
        return _empty(x.shape, axis), _empty(x.shape, axis)
    framing = Framing.of(x.dtype, x.shape[-1], fs, window, nperseg, noverlap, nfft, built_in(detrend), return_onesided)
    median = choose("average", average, _AVERAGES_BY_MEDIAN)
    if callable(detrend):
        x, framing = frame_by_frame(detrend, x, framing), end_to_end(framing)
    powers = framing.powers(scaling).average(x, median, workers)
    return framing.frequencies(), np.moveaxis(powers, -1, axis)


def cross_spectra(x: ArrayLike, pairs: ArrayLike, fs: float = 1.0, window: Window = "hann", nperseg: int | None = None,
                  noverlap: int | None = None, nfft: int | None = None, detrend: AnyDetrend = "constant",
                  return_onesided: bool = True, scaling: str = "density", *,
                  workers: int | None = None) -> tuple[Array, Array, Array, Array]:
    """Returns the frequencies, and the cross spectrum, coherence and transfer function of each pair of rows of x.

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
    framing = Framing.of(x.dtype, x.shape[-1], fs, window, nperseg, noverlap, nfft, built_in(detrend), return_onesided)
    if callable(detrend):
        x, framing = frame_by_frame(detrend, x, framing), end_to_end(framing)
    return framing.frequencies(), *framing.powers(scaling, COMPLEX).cross(x, pairs, workers)


def _batch_shape(x: Array, y: Array) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(x.shape[:-1], y.shape[:-1])
    except ValueError:
        raise ValueError(f"x and y cannot be broadcast together; their batches have the shapes {x.shape[:-1]} and "
                         f"{y.shape[:-1]}") from None


def _paired(x: Array, y: Array, framing: Framing, detrend: AnyDetrend) -> tuple[Array, Array, Framing]:
    """Lays out two batches of signals as channels.

    It returns the rows of x and then those of y, with zeros after the shorter ones; the pairs of row numbers that
    broadcasting x against y gives; and the framing that reads those rows.
    """
    x_count, y_count = math.prod(x.shape[:-1]), math.prod(y.shape[:-1])
    channels = np.zeros((x_count + y_count, max(x.shape[-1], y.shape[-1])), np.result_type(x, y))
    channels[:x_count, :x.shape[-1]] = x.reshape(x_count, x.shape[-1])
    channels[x_count:, :y.shape[-1]] = y.reshape(y_count, y.shape[-1])
    x_rows = np.arange(x_count).reshape(x.shape[:-1])
    y_rows = x_count + np.arange(y_count).reshape(y.shape[:-1])
    pairs = np.stack(np.broadcast_arrays(x_rows, y_rows), -1).reshape(-1, 2)
    if not callable(detrend):
        return channels, pairs, framing
    # The function sees x and y apart, each in its own shape.
    detrended = [frame_by_frame(detrend, channels[rows], framing) for rows in (x_rows, y_rows)]
    return np.concatenate([rows.reshape(-1, rows.shape[-1]) for rows in detrended]), pairs, end_to_end(framing)


def _median_cross_spectra(frames: Array, pairs: Array) -> Array:
    """Takes the median of each part of conj(X) Y, and divides by the median's bias on noise, as `welch` does."""
    products = frames[pairs[:, 0]].conj() * frames[pairs[:, 1]]
    even = np.arange(2, frames.shape[-2], 2)
    bias = float(1 + np.sum(1 / (even + 1) - 1 / even))
    median: Array = (np.median(products.real, -2) + 1j * np.median(products.imag, -2)) / bias
    return median


def csd(x: ArrayLike, y: ArrayLike, fs: float = 1.0, window: Window = "hann", nperseg: int | None = None,
        noverlap: int | None = None, nfft: int | None = None, detrend: AnyDetrend = "constant",
        return_onesided: bool = True, scaling: str = "density", axis: int = -1, average: str = "mean", *,
        workers: int | None = None) -> tuple[Array, Array]:
    """Returns the frequencies, and the cross spectrum: the "mean" or "median" of conj(X) Y over the frames.

    If y is x itself, the result is that of `welch`, and so real.

    >>> qft.signal.csd(np.ones((3, 1000)), np.ones(1000))[1].shape
    (3, 129)
    """
    if y is x:
        return welch(x, fs, window, nperseg, noverlap, nfft, detrend, return_onesided, scaling, axis, average,
                     workers=workers)
    x, y = _time_last(x, axis), _time_last(y, axis)
    shape, (shorter, longer) = _batch_shape(x, y), sorted([x.shape[-1], y.shape[-1]])
    if _is_empty(x, window, nperseg) or _is_empty(y, window, nperseg):
        return _empty((*shape, shorter), axis), _empty((*shape, shorter), axis)
    median = choose("average", average, _AVERAGES_BY_MEDIAN)
    framing = Framing.of(np.result_type(x, y), longer, fs, window, nperseg, noverlap, nfft, built_in(detrend),
                         return_onesided)
    channels, pairs, framing = _paired(x, y, framing.powers(scaling, COMPLEX), detrend)
    if median:
        cross = _median_cross_spectra(framing.frames(channels, workers), pairs)
    else:
        cross = framing.cross(channels, pairs, workers)[0]
    return framing.frequencies(), np.moveaxis(cross.reshape(*shape, framing.bins), -1, axis)


def coherence(x: ArrayLike, y: ArrayLike, fs: float = 1.0, window: Window = "hann", nperseg: int | None = None,
              noverlap: int | None = None, nfft: int | None = None, detrend: AnyDetrend = "constant", axis: int = -1, *,
              workers: int | None = None) -> tuple[Array, Array]:
    """Returns the frequencies, and the share of y's power that x explains at each.

    >>> noise = np.random.default_rng(0).normal(size=4000)
    >>> qft.signal.coherence(noise, -2 * noise)[1][:3]
    array([1., 1., 1.])
    """
    x, y = _time_last(x, axis), _time_last(y, axis)
    shape, length = _batch_shape(x, y), x.shape[-1]
    if y.shape[-1] != length:
        raise ValueError(f"x has {length} samples and y has {y.shape[-1]}; they must have as many")
    if _is_empty(x, window, nperseg) or _is_empty(y, window, nperseg):
        return _empty((*shape, length), axis), _empty((*shape, length), axis)
    framing = Framing.of(np.result_type(x, y), length, fs, window, nperseg, noverlap, nfft, built_in(detrend),
                         onesided=True)
    channels, pairs, framing = _paired(x, y, framing.powers("density", COMPLEX), detrend)
    share = framing.cross(channels, pairs, workers)[1]
    return framing.frequencies(), np.moveaxis(share.reshape(*shape, framing.bins), -1, axis)


def _with_ends(x: Array, framing: Framing, boundary: str | None) -> Array:
    """Extends the signal by half a frame at each end, as `boundary` says."""
    half_frame = 0 if boundary is None else len(framing.window) // 2
    widths = [(0, 0)] * (x.ndim - 1) + [(half_frame, half_frame)]
    x = x.astype(floating(framing.wide, x.dtype.kind == "c"))
    if boundary in ("even", "odd"):
        return np.pad(x, widths, "reflect", reflect_type="odd" if boundary == "odd" else "even")
    return np.pad(x, widths, "edge" if boundary == "constant" else "constant")


def stft(x: ArrayLike, fs: float = 1.0, window: Window = "hann", nperseg: int | None = 256, noverlap: int | None = None,
         nfft: int | None = None, detrend: AnyDetrend = False, return_onesided: bool = True,
         boundary: str | None = "zeros", padded: bool = True, axis: int = -1, scaling: str = "spectrum", *,
         workers: int | None = None) -> tuple[Array, Array, Array]:
    """Returns the frequencies, the times and the complex frames. `scaling` is "spectrum" or "psd".

    `boundary` adds half a frame at each end: "zeros", "even", "odd", "constant" or None. With `padded`, zeros
    complete the last frame.

    >>> qft.signal.stft(np.ones(1000), nperseg=100)[2].shape
    (51, 21)
    """
    x = _time_last(x, axis)
    if _is_empty(x, window, nperseg):
        return _empty(x.shape, axis), _empty(x.shape, axis), _empty(x.shape, axis)
    framing = Framing.of(x.dtype, x.shape[-1], fs, window, nperseg, noverlap, nfft, built_in(detrend), return_onesided)
    framing = framing.amplitudes(choose("scaling", scaling, _PER_HERTZ))
    framing = replace(framing, cover_end=bool(padded), padding=choose("boundary", boundary, _PADDINGS))
    reading = framing
    if boundary == "odd" or callable(detrend):
        x, reading = _with_ends(x, framing, boundary), replace(framing, padding=NO_PADDING)
    if callable(detrend):
        x, reading = all_at_once(detrend, x, reading, axis), end_to_end(reading)
    frames = reading.frames(x, workers)
    return framing.frequencies(), framing.times(frames.shape[-2]), _as_scipy(frames, axis)


def _two_sided_inverse(framing: Framing, frames: Array, length: int, workers: int | None) -> Array:
    """Inverts the frames of a complex signal as those of two real ones: its real part and its imaginary part."""
    bins = np.arange(framing.fft_length // 2 + 1)
    positive, negative = frames[..., :len(bins)], frames[..., -bins].conj()
    of_real_part, of_imaginary_part = (positive + negative) / 2, (positive - negative) / 2j
    real, imaginary = framing.inverse(np.stack([of_real_part, of_imaginary_part]), length, workers)
    signal: Array = real + 1j * imaginary
    return signal


def istft(Zxx: ArrayLike, fs: float = 1.0, window: Window = "hann", nperseg: int | None = None,
          noverlap: int | None = None, nfft: int | None = None, input_onesided: bool = True, boundary: bool = True,
          time_axis: int = -1, freq_axis: int = -2, scaling: str = "spectrum", *,
          workers: int | None = None) -> tuple[Array, Array]:
    """Inverts `stft`, and returns the times and the signal. If no frame gives a sample weight, it raises ValueError.

    >>> qft.signal.istft(qft.signal.stft(np.arange(1.0, 9.0), nperseg=4)[2])[1]
    array([1., 2., 3., 4., 5., 6., 7., 8.])
    """
    frames = np.moveaxis(as_array(Zxx), (time_axis, freq_axis), (-2, -1))
    count, bins = frames.shape[-2:]
    implied_length = 2 * (bins - 1) if input_onesided else bins
    nperseg = implied_length if nperseg is None else nperseg
    if not nfft:
        # A one-sided spectrum has as many bins for an odd length as for the even one below it.
        is_odd = input_onesided and nperseg == implied_length + 1
        nfft = nperseg if is_odd else implied_length
    if bins != (nfft // 2 + 1 if input_onesided else nfft) or count == 0:
        raise ValueError(f"Zxx has {count} frames of {bins} bins, which do not fit nfft = {nfft}")

    framing = Framing.of(frames.dtype, None, fs, window, nperseg, noverlap, nfft, detrend=False, onesided=True)
    framing = framing.amplitudes(choose("scaling", scaling, _PER_HERTZ))
    framing = replace(framing, padding=PAD_ZEROS if boundary else NO_PADDING)
    frame_length = len(framing.window)
    added_samples = 2 * (frame_length // 2) if boundary else 0
    length = (count - 1) * framing.hop + frame_length - added_samples
    if input_onesided:
        x = framing.inverse(frames, length, workers)
    else:
        x = _two_sided_inverse(framing, frames, length, workers)

    # The axis of frequency is gone, so an axis of time that came after it moves down by one.
    time_axis, freq_axis = time_axis % frames.ndim, freq_axis % frames.ndim
    result_axis = time_axis - 1 if freq_axis < time_axis else time_axis
    return np.arange(length) / fs, np.moveaxis(x, -1, result_axis)
