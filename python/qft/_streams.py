"""The streaming STFT and the convolver. Each takes one call at a time, with blocks of any size."""
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._arrays import Array, DType, as_array, as_real, count, dense, floating, real_type
from ._framing import Window, window_values


class _Stream:
    _latency: int

    def __init__(self, channels: int, dtype: DTypeLike) -> None:
        self._channels, self._dtype = count("channels", channels), real_type(dtype)

    @property
    def channels(self) -> int:
        return self._channels

    @property
    def dtype(self) -> DType:
        return self._dtype

    @property
    def latency(self) -> int:
        """The samples by which the output lags the input."""
        return self._latency

    def _planar(self, block: Array) -> Array:
        if block.shape[:-1] != (self.channels,) and (block.ndim, self.channels) != (1, 1):
            raise ValueError(f"the block has shape {block.shape}; it must be ({self.channels}, samples)")
        return dense(np.atleast_2d(block), self.dtype)


class StftStream(_Stream):
    """Turns blocks into spectra, and those back into sound, `latency` samples later.

    A block is [channel][sample], or one row for one channel. The hop is a quarter frame by default.
    `analyze` takes any window and hop; `process` refuses those that cannot reconstruct.

    >>> stream = qft.StftStream(4, hop=2)
    >>> stream.process([1, 2, 3, 4, 5, 6, 7, 8], lambda spectra: 2 * spectra)[4:].round()
    array([2., 4., 6., 8.], dtype=float32)
    """

    def __init__(self, frame_length: int, channels: int = 1, *, hop: int | None = None, window: Window = "hann",
                 dtype: DTypeLike = np.float32) -> None:
        super().__init__(channels, dtype)
        self._latency = count("frame_length", frame_length)
        self._stream = _core.SpectralStream(self.dtype.itemsize == 8, channels, window_values(window, frame_length),
                                            count("hop", hop or 0))

    def _run(self, block: Array, synthesise: bool, edit: Callable[[Array], Array | None]) -> Array:
        audio = self._planar(block).copy()
        spectra = np.empty((self.channels, self.latency // 2 + 1), floating(self.dtype.itemsize == 8, True))

        def call() -> None:
            shown = spectra.copy()
            edited = edit(shown)
            spectra[...] = shown if edited is None else as_array(edited)

        self._stream.process(audio, synthesise, spectra, call)
        return audio.reshape(block.shape)

    def process(self, block: ArrayLike, edit: Callable[[Array], Array | None] | None = None) -> Array:
        """After each hop, `edit` gets the unscaled spectra[channel][bin]. It returns new ones, or changes those."""
        return self._run(as_real(block), True, edit or (lambda spectra: None))

    def analyze(self, block: ArrayLike) -> Array:
        """The spectra of the frames that the block completes, as [channel][frame][bin], or without the channel."""
        frames: list[Array] = []
        block = as_real(block)
        self._run(block, False, frames.append)
        stacked = np.array(frames, floating(self.dtype.itemsize == 8, True))
        stacked = stacked.reshape(len(frames), self.channels, self.latency // 2 + 1).swapaxes(0, 1)
        return stacked if block.ndim == 2 else stacked[0]

    def reset(self) -> None:
        """Returns to silence."""
        self._stream.reset()


class Convolver(_Stream):
    """Convolves blocks with one response for all the channels, with [channel][tap], or with [input][output][tap].

    A block is [channel][sample], or one row for one channel. Allowing some `max_latency`, in samples, saves time.

    >>> qft.Convolver([1, 0.5]).process([1, 0, 2])
    array([1. , 0.5, 2. ], dtype=float32)
    """

    def __init__(self, response: ArrayLike, channels: int | None = None, *, max_latency: int = 0,
                 dtype: DTypeLike = np.float32) -> None:
        taps = np.atleast_2d(as_real(response))
        if taps.ndim > 3 or taps.size == 0 or (taps.ndim == 3 and channels not in (None, len(taps))):
            raise ValueError(f"the response has shape {taps.shape}; use (taps,), (channels, taps) or "
                             "(channels, outputs, taps)")
        super().__init__(len(taps) if channels is None else channels, dtype)
        self._paths = taps.shape[:-1]
        self._outputs = taps.shape[1] if taps.ndim == 3 else self.channels
        self._stream = _core.ConvolvingStream(self.dtype.itemsize == 8, self.channels, self._outputs * (taps.ndim == 3),
                                              self._rows(taps), count("max_latency", max_latency))
        self._latency = self._stream.latency()

    def _rows(self, taps: Array) -> Array:
        if taps.shape[:-1] != self._paths:
            raise ValueError(f"the response has shape {taps.shape}; it must start with {self._paths}")
        return dense(taps.reshape(math.prod(self._paths), taps.shape[-1]), self.dtype)

    def process(self, block: ArrayLike) -> Array:
        """The next samples of the convolution."""
        block = as_real(block)
        audio = self._planar(block)
        out = np.empty((self._outputs, audio.shape[1]), self.dtype)
        self._stream.process(audio, out)
        return out[0] if block.ndim == self._outputs == 1 else out

    def replace(self, response: ArrayLike, fade_samples: int = 2048) -> None:
        """Fades to a response that is no longer than the first. Another thread may be in `process`."""
        self._stream.replace(self._rows(np.atleast_2d(as_real(response))), count("fade_samples", fade_samples))

    def reset(self) -> None:
        """Returns to silence."""
        self._stream.reset()
