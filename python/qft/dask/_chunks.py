"""Spectra and features of Dask's arrays. Each chunk is given to the library with the ends of its neighbours."""
from functools import partial
from typing import Any

import dask.array as da
import numpy as np
from numpy.typing import DTypeLike

from .._arrays import Array, floating
from .._checks import choose
from .._feature_options import FRAMES_FIRST
from .._features import Features
from .._framing import Detrend, Framing
from .._spectrogram_modes import frames_in_mode, framing_for_mode
from .._windows import Window
from ._cut import Cut, Lazy, time_last


def _cut_for(framing: Framing, x: Lazy) -> Cut:
    """Cuts the signal so that the library finds a chunk's own frames in it, and no others."""
    return Cut(x, len(framing.window), framing.hop, framing.frame_count(x.shape[-1]), centred=False)


def _frames(framing: Framing, mode: str, x: Array, _own: slice) -> Array:
    return frames_in_mode(framing.frames(x, workers=1), mode)


def _summed_powers(framing: Framing, x: Array, _own: slice) -> Array:
    return framing.summed_powers(x)[..., None, :]


def spectrogram(x: Lazy, fs: float = 1.0, window: Window = ("tukey", 0.25), nperseg: int | None = None,
                noverlap: int | None = None, nfft: int | None = None, detrend: Detrend = "constant",
                return_onesided: bool = True, scaling: str = "density", axis: int = -1,
                mode: str = "psd") -> tuple[Array, Lazy, Lazy]:
    """Computes what qft.signal.spectrogram does, bit for bit. The times and the frames are lazy.

    >>> f, t, power = qft.dask.spectrogram(da.ones(100_000, chunks=30_000), nperseg=128, noverlap=64)
    >>> power.compute().shape
    (65, 1561)
    """
    x = time_last(x, axis)
    framing = Framing.of(x.dtype, x.shape[-1], fs, window, nperseg, noverlap, nfft, detrend, return_onesided,
                         overlap_divisor=8)
    framing = framing_for_mode(framing, scaling, mode)
    cut, f = _cut_for(framing, x), framing.frequencies()
    frames = cut.map_frames(partial(_frames, framing, mode), len(f), floating(framing.wide, mode == "complex"))
    frame_numbers = da.arange(sum(cut.counts), chunks=(tuple(cut.counts),))
    times = (frame_numbers * framing.hop + len(framing.window) / 2) / fs
    return f, times, da.moveaxis(frames, -1, axis % x.ndim)


def welch(x: Lazy, fs: float = 1.0, window: Window = "hann", nperseg: int | None = None, noverlap: int | None = None,
          nfft: int | None = None, detrend: Detrend = "constant", return_onesided: bool = True,
          scaling: str = "density", axis: int = -1, average: str = "mean") -> tuple[Array, Lazy]:
    """Computes what qft.signal.welch does, up to the rounding of its sums. The powers are lazy. It offers no median.

    >>> f, power = qft.dask.welch(da.sin(da.arange(80_000, chunks=10_000) * np.pi / 4), fs=8000)
    >>> float(f[power.compute().argmax()])
    1000.0
    """
    choose("average", average, {"mean": None})
    x = time_last(x, axis)
    framing = Framing.of(x.dtype, x.shape[-1], fs, window, nperseg, noverlap, nfft, detrend, return_onesided)
    framing = framing.powers(scaling)
    cut, f = _cut_for(framing, x), framing.frequencies()
    sums = cut.map_summaries(partial(_summed_powers, framing), len(f), np.dtype(float))
    mean = sums.sum(-2) / sum(cut.counts)
    return f, da.moveaxis(mean.astype(floating(framing.wide)), -1, axis)


def _features(extractor: Features, x: Array, own: slice) -> Array:
    return extractor(x, workers=1)[..., own, :]


def _peaks(levels: Features, x: Array, own: slice) -> Array:
    """Returns the highest finite level in the own frames of each of a chunk's channels."""
    values = _features(levels, x, own)
    peaks: Array = values.max((-2, -1), keepdims=True, where=np.isfinite(values), initial=-np.inf)
    return peaks


def _channel_peaks(extractor: Features, cut: Cut) -> Lazy:
    """Reads the whole signal at once, for the level from which the option `range` counts down in each channel."""
    levels = extractor._replace(range=0, coefficients=0, lifter=0, energy=0)
    peaks = cut.map_summaries(partial(_peaks, levels), 1, extractor.dtype).max((-2, -1))
    # If the peaks were left lazy, the scheduler would keep every chunk until it had read the last one.
    return da.from_array(np.asarray(peaks.compute()), peaks.chunks)


def _features_below(extractor: Features, x: Array, own: slice, peaks: Array) -> Array:
    """Returns a chunk's own features, with the option `range` counting down from each channel's given peak."""
    out = np.empty((*x.shape[:-1], own.stop - own.start, extractor.width), extractor.dtype)
    stream = extractor.stream(x.dtype)
    for row in np.ndindex(x.shape[:-1]):
        stream.set_peak(float(np.asarray(peaks)[row]))
        out[row] = np.concatenate([stream.push(x[row]), stream.finish()])[own]
    return out


def features(x: Lazy, sample_rate: float, preset: str | None = None, *, dtype: DTypeLike = np.float32,
             **options: Any) -> Lazy:
    """Computes what qft.features does, bit for bit. The result is lazy.

    With a `range`, as in "whisper", the call itself reads the signal once, to find its peak.

    >>> qft.dask.features(da.zeros((2, 160_000), chunks=(1, 50_000)), 16000, "whisper").compute().shape
    (2, 1000, 80)
    """
    asked = Features(sample_rate, preset, dtype=dtype, **options)
    x = time_last(x, -1)
    asked._sample_type(x.dtype)  # it refuses other types here, and not later in each chunk
    extractor = asked._replace(layout="frames_first")
    cut = Cut(x, asked._fft_length, asked._fields["hop"], asked.frame_count(x.shape[-1]), centred=True)
    if asked._fields["range"] == 0:
        out = cut.map_frames(partial(_features, extractor), asked.width, asked.dtype)
    else:
        peaks = _channel_peaks(extractor, cut)
        out = cut.map_frames(partial(_features_below, extractor), asked.width, asked.dtype, peaks)
    return out if asked._fields["layout"] == FRAMES_FIRST else out.swapaxes(-2, -1)
