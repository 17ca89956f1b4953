"""Frames of a chunked signal. Each chunk is extended by its neighbours' ends, and keeps only its own frames."""
from collections.abc import Callable
from functools import partial
from typing import Any

import dask
import dask.array as da
import numpy as np
from numpy.typing import DTypeLike

from .._arrays import Array, DType, as_array, choose, floating, is_nested
from .._features import Features
from .._framing import Detrend, Framing, Window
from ..signal import _for_mode, _in_mode

Lazy = Any  # a dask.array.Array


def _as_lazy(x: Any) -> Lazy:
    """Returns x as one of Dask's arrays, whose chunks pass through `as_array`, so that masked values are refused."""
    if is_nested(x):
        if any(dask.is_dask_collection(item) for item in x):
            return da.stack([_as_lazy(item) for item in x])
        x = as_array(x)
    lazy = da.asanyarray(x)
    return lazy.map_blocks(as_array, meta=np.empty((0,) * lazy.ndim, lazy.dtype))


def _time_last(x: Lazy, axis: int) -> Lazy:
    x = da.moveaxis(_as_lazy(x), axis, -1)
    if np.isnan(x.size):
        raise ValueError("the array's chunks have unknown sizes; call its compute_chunk_sizes()")
    return x


class _Cut:
    """A signal in chunks that start on frames, each with `margin` samples of its neighbours."""

    def __init__(self, x: Lazy, frame_length: int, hop: int, frames: int) -> None:
        self.margin, self.hop = -(-(frame_length + hop) // hop) * hop, hop
        size = max(max(x.chunks[-1]) // hop * hop, 4 * self.margin)
        whole, rest = divmod(x.shape[-1], size)
        sizes = [size] * whole + [rest]
        if whole > 0 and rest < self.margin:
            sizes[-2:] = [size + rest]
        self.counts = [size // hop] * (len(sizes) - 1)
        self.counts.append(frames - sum(self.counts))
        self.chunks = x.rechunk({-1: tuple(sizes)})
        if len(sizes) > 1:
            self.chunks = da.overlap.overlap(self.chunks, {x.ndim - 1: self.margin}, "none", allow_rechunk=False)

    def map(self, function: Callable[..., Array], width: int, dtype: DType, *more: Lazy,
            rows: list[int] | None = None) -> Lazy:
        """function(chunk, slice of its own frames, *more) gives [...][frame][value], with `rows` frames if given."""
        last = self.chunks.ndim - 1
        axes = tuple(range(last + 1))
        firsts = da.from_array(np.array([0] + [self.margin // self.hop] * (len(self.counts) - 1)), 1)
        counts = da.from_array(np.array(self.counts), 1)
        extra = [item for array in more for item in (array, axes[:-1])]
        return da.blockwise(partial(_on_own_frames, function), (*axes, last + 1), self.chunks, axes, firsts, (last,),
                            counts, (last,), *extra, new_axes={last + 1: width}, align_arrays=False,
                            adjust_chunks={last: tuple(rows or self.counts)}, meta=np.empty((0,) * (last + 2), dtype))


def _on_own_frames(function: Callable[..., Array], x: Array, first: Array, count: Array, *more: Array) -> Array:
    return function(x, slice(first[0], first[0] + count[0]), *more)


def _frames(framing: Framing, mode: str, x: Array, own: slice) -> Array:
    return _in_mode(framing.frames(_samples_of(framing, x, own), 1), mode)


def _samples_of(framing: Framing, x: Array, own: slice) -> Array:
    return x[..., own.start * framing.hop:(own.stop - 1) * framing.hop + len(framing.window)]


def _summed_powers(framing: Framing, x: Array, own: slice) -> Array:
    return framing.average(_samples_of(framing, x, own), False, 1)[..., None, :] * np.float64(own.stop - own.start)


def _cut_for(framing: Framing, x: Lazy) -> _Cut:
    return _Cut(x, len(framing.window), framing.hop, framing.engine().count(x.shape[-1]))


def spectrogram(x: Lazy, fs: float = 1.0, window: Window = ("tukey", 0.25), nperseg: int | None = None,
                noverlap: int | None = None, nfft: int | None = None, detrend: Detrend = "constant",
                return_onesided: bool = True, scaling: str = "density", axis: int = -1,
                mode: str = "psd") -> tuple[Array, Lazy, Lazy]:
    """qft.signal.spectrogram, bit for bit. The times and the frames are lazy.

    >>> f, t, power = qft.dask.spectrogram(da.ones(100_000, chunks=30_000), nperseg=128, noverlap=64)
    >>> power.compute().shape
    (65, 1561)
    """
    x = _time_last(x, axis)
    framing = Framing.of(x.dtype, x.shape[-1], fs, window, nperseg, noverlap, nfft, detrend, return_onesided, 8)
    framing = _for_mode(framing, scaling, mode)
    cut, f = _cut_for(framing, x), framing.frequencies()
    frames = cut.map(partial(_frames, framing, mode), len(f), floating(framing.wide, mode == "complex"))
    times = (da.arange(sum(cut.counts), chunks=(tuple(cut.counts),)) * framing.hop + len(framing.window) / 2) / fs
    return f, times, da.moveaxis(frames, -1, axis % x.ndim)


def welch(x: Lazy, fs: float = 1.0, window: Window = "hann", nperseg: int | None = None, noverlap: int | None = None,
          nfft: int | None = None, detrend: Detrend = "constant", return_onesided: bool = True,
          scaling: str = "density", axis: int = -1, average: str = "mean") -> tuple[Array, Lazy]:
    """qft.signal.welch, up to the rounding of its sums. The powers are lazy. There is no median.

    >>> f, power = qft.dask.welch(da.sin(da.arange(80_000, chunks=10_000) * np.pi / 4), fs=8000)
    >>> float(f[power.compute().argmax()])
    1000.0
    """
    choose("average", average, {"mean": None})
    x = _time_last(x, axis)
    framing = Framing.of(x.dtype, x.shape[-1], fs, window, nperseg, noverlap, nfft, detrend, return_onesided)
    framing = framing.powers(scaling)
    cut, f = _cut_for(framing, x), framing.frequencies()
    sums = cut.map(partial(_summed_powers, framing), len(f), np.dtype(float), rows=[1] * len(cut.counts))
    return f, da.moveaxis((sums.sum(-2) / sum(cut.counts)).astype(floating(framing.wide)), -1, axis)


def _features(extractor: Features, x: Array, own: slice) -> Array:
    return extractor(x, workers=1)[..., own, :]


def _peaks(levels: Features, x: Array, own: slice) -> Array:
    values = _features(levels, x, own)
    peaks: Array = values.max((-2, -1), keepdims=True, where=np.isfinite(values), initial=-np.inf)
    return peaks


def _features_below(extractor: Features, x: Array, own: slice, peaks: Array) -> Array:
    out = np.empty((*x.shape[:-1], own.stop - own.start, extractor.width), extractor.dtype)
    stream = extractor.stream(x.dtype)
    for row in np.ndindex(x.shape[:-1]):
        stream.set_peak(float(np.asarray(peaks)[row]))
        out[row] = np.concatenate([stream.push(x[row]), stream.finish()])[own]
    return out


def features(x: Lazy, sample_rate: float, preset: str | None = None, *, dtype: DTypeLike = np.float32,
             **options: Any) -> Lazy:
    """qft.features, bit for bit, and lazy. With a `range`, as in "whisper", this call reads the signal for its peak.

    >>> qft.dask.features(da.zeros((2, 160_000), chunks=(1, 50_000)), 16000, "whisper").compute().shape
    (2, 1000, 80)
    """
    given, x = Features(sample_rate, preset, dtype=dtype, **options), _time_last(x, -1)
    given._sample_type(x.dtype)
    extractor, fields = given._replace(layout="frames_first"), given._fields
    cut = _Cut(x, max(fields["frame_length"], fields["fft_length"]), fields["hop"], given.frame_count(x.shape[-1]))
    if fields["range"] == 0:
        out = cut.map(partial(_features, extractor), given.width, given.dtype)
    else:
        levels = extractor._replace(range=0, coefficients=0, lifter=0, energy=0)
        peaks = cut.map(partial(_peaks, levels), 1, given.dtype, rows=[1] * len(cut.counts)).max((-2, -1))
        # Left lazy, it would make the scheduler keep every chunk until the last had been read.
        peaks = da.from_array(np.asarray(peaks.compute()), peaks.chunks)
        out = cut.map(partial(_features_below, extractor), given.width, given.dtype, peaks)
    return out.swapaxes(-2, -1) if fields["layout"] else out
