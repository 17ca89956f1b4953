"""The library's options for spectra, and scipy.signal's ways to give them.

A `Framing` holds the options of a `Spectrum`, or the checked arguments of one call of qft.signal or qft.dask. Its
methods run the library's spectra with those options, on plans from the cache.
"""
import math
import warnings
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from . import _cache, _core
from ._arrays import Array, DType, as_array, as_channels, dense, floating, is_wide
from ._checks import choose
from ._costs import transform_work
from ._long_calls import Division, divide, interruptibly
from ._sample_formats import FLOAT_FORMAT
from ._windows import Window, is_named, window_values
from ._workers import threads_for

Detrend: TypeAlias = str | bool | None

# The values of qft_spectrum_kind, qft_padding, qft_scaling and qft_detrend.
COMPLEX, MAGNITUDE, POWER = range(3)
NO_PADDING, PAD_ZEROS, PAD_EVEN, PAD_CONSTANT = range(4)
SCALINGS = {"spectrum": 2, "density": 3}
DETRENDS = {False: 0, None: 0, "constant": 1, "c": 1, "linear": 2, "l": 2}

DEFAULT_FRAME_LENGTH = 256
# For cross spectra, a task keeps at least this many transformed samples of each channel.
_CROSS_SAMPLES = 16384
# A Welch stream holds some samples of each channel, so the rows of a large array take turns in one of this many.
_STREAMED_CHANNELS = 16


def asked_frame_length(nperseg: int | None, window: Window) -> int:
    """Returns the samples in a frame, if the signal is long enough for one."""
    if nperseg is None:
        nperseg = DEFAULT_FRAME_LENGTH if is_named(window) else as_array(window).size
    nperseg = int(nperseg)
    if nperseg < 1:
        raise ValueError(f"Parameter nperseg={nperseg} is not a positive integer")
    return nperseg


def _frame_length(nperseg: int | None, window: Window, signal_length: int | None) -> int:
    """Returns the samples in a frame. As in scipy, a named window shrinks to a signal that is shorter."""
    nperseg = asked_frame_length(nperseg, window)
    if signal_length is None or nperseg <= signal_length:
        return nperseg
    if not is_named(window) or signal_length == 0:
        raise ValueError(f"the window of {nperseg} samples is longer than the signal of {signal_length}")
    warnings.warn(f"nperseg = {nperseg} is greater than input length = {signal_length}, "
                  f"using nperseg = {signal_length}", stacklevel=4)
    return signal_length


@dataclass(frozen=True)
class Framing:
    rate: float
    window: Array
    hop: int
    fft_length: int
    detrend: int = 0
    two_sided: bool = False
    wide: bool = False
    padding: int = NO_PADDING
    cover_end: bool = False
    kind: int = POWER
    scaling: int = 0
    floor_db: float = -200.0
    format: int = FLOAT_FORMAT
    centred: bool = False

    @classmethod
    def of(cls, dtype: DType, length: int | None, fs: float, window: Window, nperseg: int | None, noverlap: int | None,
           nfft: int | None, detrend: Detrend, onesided: bool, overlap_divisor: int = 2) -> "Framing":
        """Checks scipy's arguments for a signal of that type and length. The inverse STFT knows no length.

        By default, frames overlap by their length over `overlap_divisor`.
        """
        nperseg = _frame_length(nperseg, window, length)
        if not 0 < fs < np.inf:
            raise ValueError(f"fs is {fs}; a sample rate must be positive")
        noverlap = nperseg // overlap_divisor if noverlap is None else int(noverlap)
        nfft = nperseg if nfft is None else int(nfft)
        if noverlap >= nperseg:
            raise ValueError(f"noverlap is {noverlap}; it must be less than nperseg, {nperseg}")
        if not nperseg <= nfft <= _core.MAX_LENGTH:
            raise ValueError(f"nfft is {nfft}; it must be from nperseg, {nperseg}, to {_core.MAX_LENGTH}")
        return cls(rate=float(fs), window=window_values(window, nperseg), hop=nperseg - noverlap, fft_length=nfft,
                   detrend=choose("detrend", detrend, DETRENDS), two_sided=dtype.kind == "c" or not onesided,
                   wide=is_wide(np.result_type(dtype, np.float32)))

    def powers(self, scaling: str, kind: int = POWER) -> "Framing":
        """Returns the framing for powers. In a one-sided spectrum, a bin includes its negative frequency's power."""
        return replace(self, kind=kind, scaling=choose("scaling", scaling, SCALINGS))

    def amplitudes(self, per_hertz: bool, kind: int = COMPLEX) -> "Framing":
        """Returns the framing for complex values or magnitudes.

        scipy does not double those in a one-sided spectrum, and the library's scalings would. So the library is given
        no scaling, and a window that is already divided by the scale.
        """
        norm = np.sqrt(self.rate * self.window @ self.window) if per_hertz else abs(self.window.sum())
        if not norm > 0:
            raise ValueError(f"the window's sum, or fs, gives a scale of {norm}; it must be positive")
        return replace(self, kind=kind, window=self.window / norm)

    def reading(self, sample_format: int) -> "Framing":
        """Returns the framing for samples in that format."""
        return replace(self, format=sample_format)

    def as_samples(self, x: Array) -> Array:
        """Returns an array in this framing's format as the library reads it, with one element for each sample."""
        if self.format == FLOAT_FORMAT:
            return x.astype(floating(self.wide, self.two_sided), copy=False)
        integers = x.astype(x.dtype.newbyteorder("="), copy=False)
        if not self.two_sided:
            return integers
        if x.shape[-1] % 2 != 0:
            raise ValueError(f"a row has {x.shape[-1]} integers; I and Q come in pairs")
        return dense(integers, integers.dtype).view(f"u{2 * x.itemsize}")

    @property
    def bins(self) -> int:
        """The number of bins in a frame."""
        return self.fft_length if self.two_sided else self.fft_length // 2 + 1

    def frequencies(self) -> Array:
        """Returns the frequency of each bin, in hertz."""
        if self.two_sided:
            hertz = np.fft.fftfreq(self.fft_length, 1 / self.rate)
            return np.fft.fftshift(hertz) if self.centred else hertz
        return np.fft.rfftfreq(self.fft_length, 1 / self.rate)

    def times(self, frames: int) -> Array:
        """Returns the times of the centres of the first frames, in seconds."""
        first_centre = len(self.window) / 2 if self.padding == NO_PADDING else 0
        return (np.arange(frames) * self.hop + first_centre) / self.rate

    def frame_count(self, length: int) -> int:
        """Returns the number of frames in a signal of that many samples."""
        return self.engine().count(length)

    def frames(self, x: Array, workers: int | None) -> Array:
        """Computes the spectra of [...][sample], as [...][frame][bin]."""
        engine, work = self._engine_for(x, workers, self.fft_length)
        out = self._empty_spectra(*x.shape[:-1], engine.count(x.shape[-1]), is_complex=self.kind == COMPLEX)
        if out.size > 0:
            interruptibly(work, engine.frames, self._channels(x), out)
        return out

    def average(self, x: Array, median: bool, workers: int | None) -> Array:
        """Computes the mean or the median of the frames' powers, as [...][bin]."""
        engine, work = self._engine_for(x, workers, self.fft_length)
        out = self._empty_spectra(*x.shape[:-1])
        if out.size > 0:
            interruptibly(work, engine.median if median else engine.mean, self._channels(x), out)
        return out

    def summed_powers(self, x: Array) -> Array:
        """Computes the sums of the frames' powers in float64, as [...][bin], which can be added to those of others."""
        rows = self._channels(x)
        sums = np.empty((len(rows), self.bins))
        streams: dict[int, _core.AverageStream] = {}
        for first in range(0, len(rows), _STREAMED_CHANNELS):
            some = rows[first:first + _STREAMED_CHANNELS]
            if len(some) not in streams:
                streams[len(some)] = _core.AverageStream(self.engine(), len(some))
            stream = streams[len(some)]
            stream.push(some)
            stream.sums(sums[first:])
            stream.reset()
        return sums.reshape(*x.shape[:-1], self.bins)

    def cross(self, x: Array, pairs: Array, workers: int | None) -> tuple[Array, Array, Array]:
        """Computes the cross spectrum, the coherence and the transfer function of pairs of channels, as [pair][bin]."""
        scratch = (len(x) + len(pairs)) * max(self.fft_length, _CROSS_SAMPLES)
        engine, work = self._engine_for(x, workers, scratch, len(pairs))
        cross = self._empty_spectra(len(pairs), is_complex=True)
        coherence = self._empty_spectra(len(pairs))
        transfer = self._empty_spectra(len(pairs), is_complex=True)
        if len(pairs) > 0:
            interruptibly(work, engine.cross, self._channels(x), dense(pairs, np.uintp), (cross, coherence, transfer))
        return cross, coherence, transfer

    def inverse(self, frames: Array, length: int, workers: int | None, *, is_lenient: bool = False) -> Array:
        """Computes signals of that length, as [...][sample], from one-sided spectra as [...][frame][bin].

        Unless it `is_lenient`, it refuses frames that give some sample little weight.
        """
        work = math.prod(frames.shape[:-1]) * transform_work(self.fft_length)
        division = divide(threads_for(frames.size, workers), work, self.fft_length)
        options = self.hop, self.fft_length, self.padding, is_lenient, division
        engine = _cache.cached((self.window.tobytes(), self.wide, options),
                               lambda: _core.InverseFrames(self.wide, self.window, *options), self.window.nbytes)
        out = np.empty((*frames.shape[:-2], length), floating(self.wide))
        if out.size > 0:
            spectra = dense(frames, floating(self.wide, True)).reshape(-1, *frames.shape[-2:])
            interruptibly(work, engine.compute, spectra, out.reshape(-1, length))
        return out

    def from_magnitudes(self, magnitudes: Array, guess: Array, length: int, iterations: int, momentum: float,
                        workers: int | None) -> Array:
        """Does what `inverse` does by Griffin-Lim, which starts from the phases of the guess. It pads no frame."""
        channels = math.prod(magnitudes.shape[:-2])
        work = math.prod(magnitudes.shape[:-1]) * transform_work(self.fft_length) * (2 * iterations + 1)
        # Each task has room for two signals, and takes whole channels.
        threads, tasks = divide(threads_for(work, workers), work, self.fft_length)
        options = self.hop, self.padding, iterations, momentum, (min(threads, channels), min(tasks, channels))
        out = np.empty((*magnitudes.shape[:-2], length), floating(self.wide))
        if out.size == 0:
            return out
        engine = _cache.cached(("phases", self.window.tobytes(), self.wide, options),
                               lambda: _core.PhaseFinder(self.wide, self.window, *options), self.window.nbytes)
        shape = channels, *magnitudes.shape[-2:]
        interruptibly(work, engine.compute, dense(magnitudes, out.dtype).reshape(shape),
                      dense(guess, floating(self.wide, True)).reshape(shape), out.reshape(channels, length))
        return out

    def _engine_for(self, x: Array, workers: int | None, scratch: int, pairs: int = 0) -> tuple[_core.Frames, int]:
        """Returns the library's object for a call on x, and the work of that call. A pair counts as a channel."""
        threads = threads_for(x.size * self.fft_length // self.hop, workers)
        work = (x.size + pairs * x.shape[-1]) * transform_work(self.fft_length) // self.hop
        return self.engine(divide(threads, work, scratch)), work

    def engine(self, division: Division = (1, 1)) -> _core.Frames:
        """Returns the library's object, from the cache."""
        options = (self.hop, self.fft_length, self.padding, self.cover_end, self.detrend, self.kind, self.scaling,
                   self.rate, self.floor_db, self.format, self.centred, division)
        return _cache.cached((self.window.tobytes(), self.wide, self.two_sided, options),
                             lambda: _core.Frames(self.wide, self.two_sided, self.window, *options),
                             self.window.nbytes)

    def _channels(self, x: Array) -> Array:
        return as_channels(x, floating(self.wide, self.two_sided) if self.format == FLOAT_FORMAT else x.dtype)

    def _empty_spectra(self, *shape: int, is_complex: bool = False) -> Array:
        return np.empty((*shape, self.bins), floating(self.wide, is_complex))
