"""The streaming STFT and the convolver. Each takes one call at a time, with blocks of any size."""
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._arrays import Array, DType, as_array, as_real, dense, floating, is_wide
from ._checks import count, floating_type, real_type
from ._costs import PLANNING_FACTOR
from ._long_calls import interruptibly
from ._windows import Window, window_values


class _Stream:
    """Holds what the two streams share: their channels, their type and their latency."""

    _latency: int

    def __init__(self, channels: int, dtype: DType) -> None:
        self._channels, self._dtype = count("channels", channels), dtype

    @property
    def channels(self) -> int:
        """The number of channels in a block of input."""
        return self._channels

    @property
    def dtype(self) -> DType:
        """The type in which the stream computes, which is that of its output."""
        return self._dtype

    @property
    def latency(self) -> int:
        """The number of samples by which the output lags the input."""
        return self._latency

    def _planar(self, block: Array) -> Array:
        """Checks a block's shape, and returns the block as a contiguous array of [channel][sample]."""
        is_lone_channel = block.ndim == 1 and self.channels == 1
        if block.shape[:-1] != (self.channels,) and not is_lone_channel:
            raise ValueError(f"the block has shape {block.shape}; it must be ({self.channels}, samples)")
        return dense(np.atleast_2d(block), self.dtype)


class StftStream(_Stream):
    """Turns blocks into spectra, and those back into sound, `latency` samples later.

    A block is [channel][sample], or one row for one channel. The hop is a quarter frame by default.
    `analyze` takes any window and hop; `process` refuses those that cannot reconstruct.
    If Ctrl-C interrupts the work on a block, the stream is reset.

    >>> stream = qft.StftStream(4, hop=2)
    >>> stream.process([1, 2, 3, 4, 5, 6, 7, 8], lambda spectra: 2 * spectra)[4:].round()
    array([2., 4., 6., 8.], dtype=float32)
    """

    def __init__(self, frame_length: int, channels: int = 1, *, hop: int | None = None, window: Window = "hann",
                 dtype: DTypeLike = np.float32) -> None:
        super().__init__(channels, real_type(dtype))
        self._latency = count("frame_length", frame_length)
        self._stream = _core.SpectralStream(is_wide(self.dtype), channels, window_values(window, frame_length),
                                            count("hop", hop or 0))
        self._spectra_shape = self.channels, self._latency // 2 + 1
        self._spectra_type = floating(is_wide(self.dtype), is_complex=True)

    def _run(self, block: Array, synthesise: bool, edit: Callable[[Array], Array | None]) -> Array:
        audio = self._planar(block).copy()
        spectra = np.empty(self._spectra_shape, self._spectra_type)

        def edit_spectra() -> None:
            shown = spectra.copy()  # the user may keep this array
            edited = edit(shown)
            spectra[...] = shown if edited is None else as_array(edited)

        self._stream.process(audio, synthesise, spectra, edit_spectra)
        return audio.reshape(block.shape)

    def process(self, block: ArrayLike, edit: Callable[[Array], Array | None] | None = None) -> Array:
        """Takes the next samples, and returns as many of the output.

        After each hop, `edit` gets the unscaled spectra as [channel][bin]. It changes them, or returns new ones. If it
        raises an error, the stream takes the rest of the block unedited, and then the call raises that error.
        """
        return self._run(as_real(block), True, edit or (lambda spectra: None))

    def analyze(self, block: ArrayLike) -> Array:
        """Takes the next samples, and returns the spectra of the frames that they complete.

        The spectra are [channel][frame][bin], or [frame][bin] if the block is one row.
        """
        frames: list[Array] = []
        block = as_real(block)
        self._run(block, False, frames.append)
        by_frame = np.array(frames, self._spectra_type).reshape(len(frames), *self._spectra_shape)
        by_channel = by_frame.swapaxes(0, 1)
        return by_channel if block.ndim == 2 else by_channel[0]

    def reset(self) -> None:
        """Forgets all the input so far, as if it had been silence."""
        self._stream.reset()


def _as_real_for_convolver(x: ArrayLike) -> Array:
    x = as_array(x)
    if x.dtype.kind == "c":
        raise TypeError("the samples must be real, unless the convolver has a complex dtype")
    return x


class Convolver(_Stream):
    """Convolves a stream of blocks with impulse responses.

    The response is one row for all the channels, [channel][tap] for one each, or [input][output][tap] for a matrix.
    A block is [channel][sample], or one row for one channel. Allowing some `max_latency`, in samples, saves time.
    With a complex `dtype`, the samples and the response may be complex.
    If Ctrl-C interrupts the work on a block, the stream is reset.

    >>> qft.Convolver([1, 0.5]).process([1, 0, 2])
    array([1. , 0.5, 2. ], dtype=float32)
    """

    def __init__(self, response: ArrayLike, channels: int | None = None, *, max_latency: int = 0,
                 dtype: DTypeLike = np.float32) -> None:
        dtype = floating_type(dtype)
        self._accept = as_array if dtype.kind == "c" else _as_real_for_convolver
        taps = np.atleast_2d(self._accept(response))
        is_matrix = taps.ndim == 3
        if taps.ndim > 3 or taps.size == 0 or (is_matrix and channels not in (None, len(taps))):
            raise ValueError(f"the response has shape {taps.shape}; use (taps,), (channels, taps) or "
                             "(channels, outputs, taps)")
        super().__init__(len(taps) if channels is None else channels, dtype)
        self._paths = taps.shape[:-1]
        self._outputs = taps.shape[1] if is_matrix else self.channels
        matrix_outputs = self._outputs if is_matrix else 0
        self._stream = interruptibly(PLANNING_FACTOR * taps.size, _core.ConvolvingStream, is_wide(dtype),
                                     dtype.kind == "c", self.channels, matrix_outputs, self._rows(taps),
                                     count("max_latency", max_latency))
        self._latency = self._stream.latency()

    def _rows(self, taps: Array) -> Array:
        """Checks that there is a response for each path, and returns them as [response][tap]."""
        if taps.shape[:-1] != self._paths:
            raise ValueError(f"the response has shape {taps.shape}; it must start with {self._paths}")
        return dense(taps.reshape(math.prod(self._paths), taps.shape[-1]), self.dtype)

    def process(self, block: ArrayLike) -> Array:
        """Takes the next samples, and returns as many of the convolution."""
        block = self._accept(block)
        audio = self._planar(block)
        out = np.empty((self._outputs, audio.shape[1]), self.dtype)
        self._stream.process(audio, out)
        is_lone_channel = block.ndim == 1 and self._outputs == 1
        return out[0] if is_lone_channel else out

    def replace(self, response: ArrayLike, fade_samples: int = 2048) -> None:
        """Fades to a new response, which has the shape of the first one but may have fewer taps.

        Another thread may be in `process` meanwhile.
        """
        self._stream.replace(self._rows(np.atleast_2d(self._accept(response))), count("fade_samples", fade_samples))

    def reset(self) -> None:
        """Forgets all the input so far, as if it had been silence."""
        self._stream.reset()
