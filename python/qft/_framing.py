"""scipy.signal's ways to cut a signal into frames, as the library's options."""
import warnings
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _cache, _core
from ._arrays import Array, DType, as_channels, as_real, choose, dense, floating, is_wide, numbered
from ._workers import threads_for

Window: TypeAlias = str | tuple[Any, ...] | float | ArrayLike
Detrend: TypeAlias = str | bool | None
COMPLEX, MAGNITUDE, POWER = range(3)
SCALINGS = {"spectrum": 2, "density": 3}
DETRENDS = {False: 0, None: 0, "constant": 1, "c": 1, "linear": 2, "l": 2}
BOUNDARIES = numbered(None, "zeros", "even", "constant")


def is_named(window: Window) -> bool:
    return isinstance(window, str | tuple | float | int)


def window_values(window: Window, n: int) -> Array:
    """Periodic, as from scipy.signal.get_window, which supplies those that the library lacks."""
    if not is_named(window):
        values = dense(as_real(window), float)
        if values.shape != (n,):
            raise ValueError(f"the window has shape {values.shape}; it must be 1-D, with {n} values")
        return values
    if not 1 <= n <= _core.MAX_LENGTH:
        raise ValueError(f"a frame of {n} samples is out of range; use 1 to {_core.MAX_LENGTH}")
    name, *parameters = window if isinstance(window, tuple) else (window,)
    name = str(name).removesuffix("_periodic")
    if name in _core.WINDOWS and len(parameters) == (name in ("kaiser", "gaussian", "tukey")):
        values = np.empty(n)
        _core.window_values(":".join([name, *(repr(float(value)) for value in parameters)]), values)
        return values
    try:
        from scipy.signal import get_window
    except ImportError:
        raise ValueError(f"window {window!r} needs scipy; qft has {', '.join(_core.WINDOWS)}") from None
    return dense(get_window(window, n), float)


@dataclass(frozen=True)
class Framing:
    rate: float
    window: Array
    hop: int
    fft_length: int
    detrend: int = 0
    two_sided: bool = False
    wide: bool = False
    padding: int = 0
    cover_end: bool = False
    kind: int = POWER
    scaling: int = 0

    @classmethod
    def of(cls, dtype: DType, length: int | None, fs: float, window: Window, nperseg: int | None, noverlap: int | None,
           nfft: int | None, detrend: Detrend, onesided: bool, overlap_divisor: int = 2) -> "Framing":
        """For a signal of that type and length."""
        if not 0 < fs < np.inf:
            raise ValueError(f"fs is {fs}; a sample rate must be positive")
        if nperseg is None:
            nperseg = 256 if is_named(window) else np.size(window)
        nperseg = int(nperseg)
        if nperseg < 1:
            raise ValueError(f"nperseg is {nperseg}; it must be a positive integer")
        if length is not None and nperseg > length:
            if not is_named(window) or length == 0:
                raise ValueError(f"the window of {nperseg} samples is longer than the signal of {length}")
            warnings.warn(f"nperseg = {nperseg} is greater than input length = {length}, using nperseg = {length}",
                          stacklevel=3)
            nperseg = length
        noverlap = nperseg // overlap_divisor if noverlap is None else int(noverlap)
        nfft = nperseg if nfft is None else int(nfft)
        if noverlap >= nperseg:
            raise ValueError(f"noverlap is {noverlap}; it must be less than nperseg, {nperseg}")
        if not nperseg <= nfft <= _core.MAX_LENGTH:
            raise ValueError(f"nfft is {nfft}; it must be from nperseg, {nperseg}, to {_core.MAX_LENGTH}")
        return cls(float(fs), window_values(window, nperseg), nperseg - noverlap, nfft,
                   choose("detrend", detrend, DETRENDS), dtype.kind == "c" or not onesided,
                   is_wide(np.result_type(dtype, np.float32)))

    def powers(self, scaling: str, kind: int = POWER) -> "Framing":
        """Each negative frequency counts with its twin."""
        return replace(self, kind=kind, scaling=choose("scaling", scaling, SCALINGS))

    def amplitudes(self, per_hertz: bool, kind: int = COMPLEX) -> "Framing":
        """None does, and the window carries the scale."""
        norm = np.sqrt(self.rate * self.window @ self.window) if per_hertz else abs(self.window.sum())
        if not norm > 0:
            raise ValueError(f"the window's sum, or fs, gives a scale of {norm}; it must be positive")
        return replace(self, kind=kind, window=self.window / norm)

    def frequencies(self) -> Array:
        return (np.fft.fftfreq if self.two_sided else np.fft.rfftfreq)(self.fft_length, 1 / self.rate)

    def times(self, frames: int) -> Array:
        return (np.arange(frames) * self.hop + (0 if self.padding else len(self.window) / 2)) / self.rate

    def engine(self, threads: int = 1) -> _core.Frames:
        options = self.hop, self.fft_length, self.padding, self.cover_end, self.detrend, self.kind, self.scaling
        return _cache.cached((self.window.tobytes(), self.wide, self.two_sided, options, self.rate, threads),
                             lambda: _core.Frames(self.wide, self.two_sided, self.window, *options, self.rate, threads),
                             2 * _cache.table_bytes([self.fft_length], self.wide))

    def channels(self, x: Array) -> Array:
        return as_channels(x, floating(self.wide, self.two_sided))

    def empty(self, *shape: int, is_complex: bool = False) -> Array:
        bins = self.fft_length if self.two_sided else self.fft_length // 2 + 1
        return np.empty((*shape, bins), floating(self.wide, is_complex))

    def frames(self, x: Array, workers: int | None) -> Array:
        """[...][frame][bin], from [...][sample]."""
        engine = self.engine(threads_for(x.size * self.fft_length // self.hop, workers))
        out = self.empty(*x.shape[:-1], engine.count(x.shape[-1]), is_complex=self.kind == COMPLEX)
        if out.size > 0:
            engine.frames(self.channels(x), out)
        return out

    def average(self, x: Array, median: bool, workers: int | None) -> Array:
        engine = self.engine(threads_for(x.size * self.fft_length // self.hop, workers))
        out = self.empty(*x.shape[:-1])
        if out.size > 0:
            (engine.median if median else engine.mean)(self.channels(x), out)
        return out

    def cross(self, x: Array, pairs: Array, workers: int | None) -> tuple[Array, Array, Array]:
        engine = self.engine(threads_for(x.size * self.fft_length // self.hop, workers))
        cross, coherence, transfer = (self.empty(len(pairs), is_complex=kind) for kind in (True, False, True))
        if len(pairs) > 0:
            engine.cross(self.channels(x), dense(pairs, np.uintp), (cross, coherence, transfer))
        return cross, coherence, transfer

    def inverse(self, frames: Array, length: int, workers: int | None) -> Array:
        """[...][sample], from one-sided [...][frame][bin]."""
        options = self.hop, self.fft_length, self.padding, threads_for(frames.size, workers)
        engine = _cache.cached((self.window.tobytes(), self.wide, options),
                               lambda: _core.InverseFrames(self.wide, self.window, *options),
                               2 * _cache.table_bytes([self.fft_length], self.wide))
        out = np.empty((*frames.shape[:-2], length), floating(self.wide))
        if out.size > 0:
            engine.compute(dense(frames, floating(self.wide, True)).reshape(-1, *frames.shape[-2:]),
                           out.reshape(-1, length))
        return out
