"""Mel bands and MFCCs."""
import copy
import math
import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _cache, _core
from ._arrays import (
    Array,
    DType,
    as_channels,
    as_real,
    choose,
    count,
    dense,
    numbered,
    readable,
    real_type,
    require_time_last,
)
from ._framing import is_named, window_values
from ._workers import threads_for

ENUMS = {"framing": numbered("whole", "zeros", "reflect", "kaldi", "whole_fft"),
         "scale": numbered("slaney", "htk", "kaldi"),
         "norm": numbered("peak", "area"),
         "log": numbered(None, "natural", "log10", "db"),
         "layout": numbered("frames_first", "bands_first")}
FORMATS = {"i2": 1, "i4": 2}


def _as_field(name: str, value: Any, default: object) -> Any:
    if name in ENUMS:
        return choose(name, value, ENUMS[name])
    if not isinstance(default, int | float):
        return value
    if not isinstance(value, numbers.Real | np.bool_) or (isinstance(default, int) and (value < 0 or value % 1 != 0)):
        raise ValueError(f"{name} is {value!r}; it must be a {'count' if isinstance(default, int) else 'number'}")
    return type(default)(value)  # type: ignore[arg-type]


def fields_of(sample_rate: float, preset: str | None, options: dict[str, Any]) -> dict[str, Any]:
    fields = _core.preset_fields(preset or "", float(sample_rate))
    for name, value in options.items():
        if name not in fields or name == "format":
            raise TypeError(f"{name!r} is no option; there are {', '.join(sorted(fields.keys() - {'format'}))}")
        fields[name] = _as_field(name, value, fields[name])
    return fields


class Features:
    """Mel bands, their logarithms or MFCCs, by one of `qft.PRESETS` and any options that differ from it.

    The options are the fields of qft_feature_options, with enums by name. `dtype` is that of the results. int16 and
    int32 samples count with a full scale of 1. Threads may share the object, and it can be pickled.

    >>> whisper = qft.Features(16000, "whisper", bands=128)
    >>> whisper(np.zeros((2, 16000), np.int16)).shape
    (2, 100, 128)
    """

    def __init__(self, sample_rate: float, preset: str | None = None, *, dtype: DTypeLike = np.float32,
                 **options: Any) -> None:
        self._preset, self._dtype, self._options = preset, real_type(dtype), copy.deepcopy(options)
        self._fields = fields = fields_of(sample_rate, preset, options)
        window = fields["window"]
        if is_named(window) and (window[0] if isinstance(window, tuple) else window) in _core.WINDOWS:
            fields["window"] = ":".join(map(str, window)) if isinstance(window, tuple) else window
        else:
            fields["window"] = window_values(window, fields["frame_length"]).copy()
        if fields["filterbank"] is not None:
            fields["filterbank"] = dense(as_real(fields["filterbank"]), float).copy()
            shape = fields["filterbank"].shape
            if len(shape) != 2 or shape[0] != options.get("bands", shape[0]):
                raise ValueError(f"the filterbank has shape {shape}; it must be (bands, bins)")
            fields["bands"] = shape[0]
        self._key = self.dtype.str, *(v.tobytes() if isinstance(v, np.ndarray) else repr(v) for v in fields.values())
        self._width = self._engine().width()

    @property
    def sample_rate(self) -> float:
        return float(self._fields["sample_rate"])

    @property
    def dtype(self) -> DType:
        return self._dtype

    @property
    def width(self) -> int:
        """The values in a frame."""
        return self._width

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (self.sample_rate, self._preset, self.dtype.name, self._options)

    def _replace(self, **options: Any) -> "Features":
        return _rebuild(self.sample_rate, self._preset, self.dtype.name, self._options | options)

    def _engine(self, samples: DType | None = None, threads: int = 1) -> _core.Extractor:
        wide, fields = self.dtype.itemsize == 8, self._fields_for(samples or self.dtype)
        size = sum(value.nbytes for value in fields.values() if isinstance(value, np.ndarray)) * 3
        size += 2 * _cache.table_bytes([max(fields["fft_length"], fields["frame_length"])], wide)
        return _cache.cached((self._key, fields["format"], threads), lambda: _core.Extractor(wide, fields, threads),
                             size + 8 * fields["bands"] * fields["coefficients"])

    def _fields_for(self, samples: DType) -> dict[str, Any]:
        return self._fields | {"format": FORMATS.get(samples.str[1:], 0)}

    def _sample_type(self, given: DType) -> DType:
        if given.kind != "f" and given.str[1:] not in FORMATS:
            raise TypeError(f"the samples are {given}; use floats, int16 or int32")
        return self.dtype if given.kind == "f" else given.newbyteorder("=")

    def _shape(self, frames: int) -> tuple[int, int]:
        return (self.width, frames) if self._fields["layout"] else (frames, self.width)

    def frame_count(self, length: int) -> int:
        """The frames in a clip of that many samples."""
        return self._engine().count(count("length", length))

    def frequencies(self) -> Array:
        """The hertz at each band's peak."""
        return np.array(list(map(self._engine().frequency, range(self._fields["bands"]))))

    def times(self, frames: int) -> Array:
        """The seconds at the centres of the first frames."""
        return self._engine().time(0) + np.arange(frames) * float(self._fields["hop"] / self.sample_rate)

    def __call__(self, x: ArrayLike, *, workers: int | None = None) -> Array:
        """[...][frame][value], from [...][sample]. Each row is a clip of its own."""
        x = as_real(x)
        require_time_last(x)
        channels = as_channels(x, self._sample_type(x.dtype))
        engine = self._engine(channels.dtype, threads_for(4 * x.size, workers))
        out = np.empty((*x.shape[:-1], *self._shape(engine.count(x.shape[-1]))), self.dtype)
        if out.size > 0:
            engine.compute(channels, out)
        return out

    def clips(self, clips: Iterable[ArrayLike], frames: int | None = None, *,
              workers: int | None = None) -> tuple[Array, Array]:
        """The features of clips of any lengths, padded to `frames` or to the longest, and each clip's own count.

        >>> padded, counts = qft.Features(16000, "whisper").clips([np.zeros(1600), np.zeros(3200)])
        >>> padded.shape, counts.tolist()
        ((2, 20, 80), [10, 20])
        """
        arrays = [as_real(clip) for clip in clips]
        types = {self._sample_type(clip.dtype) for clip in arrays} or {self.dtype}
        if len(types) > 1 or any(clip.ndim != 1 for clip in arrays):
            raise ValueError("each clip must have one dimension, and all must be floats, or integers of one type")
        samples, = types
        engine = self._engine(samples, threads_for(4 * sum(clip.size for clip in arrays), workers))
        counts = np.array([engine.count(clip.size) for clip in arrays], int)
        longest = int(counts.max(initial=0))
        if frames is not None and frames < longest:
            raise ValueError(f"frames is {frames}, but the longest clip has {longest}")
        frames = longest if frames is None else frames
        out = np.empty((len(arrays), *self._shape(frames)), self.dtype)
        if out.size > 0:
            engine.compute_clips([readable(clip, samples) for clip in arrays], frames, out)
        return out, counts

    def stream(self, samples: DTypeLike = np.float32) -> "FeatureStream":
        """A stream for blocks of that type."""
        return FeatureStream(self, samples)


def _rebuild(sample_rate: float, preset: str | None, dtype: str, options: dict[str, Any]) -> Features:
    """Pickles name this function."""
    return Features(sample_rate, preset, dtype=dtype, **options)


class FeatureStream:
    """One clip in blocks of any size. It gives the bits of one call, except that `range` waits for `set_peak`.

    >>> stream = qft.Features(16000, "kaldi").stream()
    >>> [len(stream.push(np.zeros(300))) for _ in range(3)], len(stream.finish())
    ([0, 2, 2], 0)
    """

    def __init__(self, features: Features, samples: DTypeLike = np.float32) -> None:
        self._features, self._samples = features, features._sample_type(np.dtype(samples))
        self._stream = _core.ExtractorStream(features.dtype.itemsize == 8, features._fields_for(self._samples))

    def _take(self, block: Array, finish: bool) -> Array:
        room = np.empty((self._stream.most_frames(len(block)), self._features.width), self._features.dtype)
        shape = self._features._shape(self._stream.push(block, finish, room))
        return room.reshape(-1)[:math.prod(shape)].reshape(shape)

    def push(self, block: ArrayLike) -> Array:
        """The frames that the block completes."""
        block = as_real(block)
        if block.ndim != 1 or self._features._sample_type(block.dtype) != self._samples:
            raise ValueError(f"the block is {block.dtype} of shape {block.shape}; use one row of {self._samples}")
        return self._take(readable(block, self._samples), False)

    def finish(self) -> Array:
        """The frames that reach past the clip's end. The next block starts a new clip."""
        return self._take(np.empty(0, self._samples), True)

    @property
    def peak(self) -> float:
        """The highest level of a band in the latest clip so far."""
        return self._stream.peak()

    def set_peak(self, peak: float) -> None:
        """From now on, the option `range` counts down from this level."""
        self._stream.set_peak(peak)

    def reset(self) -> None:
        """Forgets the clip, and a peak that was set."""
        self._stream.reset()


def features(x: ArrayLike, sample_rate: float, preset: str | None = None, *, dtype: DTypeLike = np.float32,
             workers: int | None = None, **options: Any) -> Array:
    """`Features` in one call: [...][frame][value], from [...][sample].

    >>> qft.features(np.zeros(16000), 16000, "kaldi-mfcc").shape
    (98, 13)
    """
    return Features(sample_rate, preset, dtype=dtype, **options)(x, workers=workers)
