"""Spectra of Dask's arrays. Each chunk is given to the library with the ends of its neighbours."""
from functools import partial

import dask.array as da
import numpy as np

from .._arrays import Array, floating
from .._checks import choose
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
