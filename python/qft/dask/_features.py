"""Features of Dask's arrays. Each chunk is given to the library with the ends of its neighbours.

Options that need a whole clip's peak or statistics take one more reading of the signal for each. Those readings are not
lazy, or the scheduler would keep every chunk until it had read the last one.
"""
from dataclasses import replace
from functools import partial
from typing import Any

import dask.array as da
import numpy as np
from numpy.typing import DTypeLike

from .._arrays import Array
from .._feature_options import FRAMES_FIRST, samples_in_use
from .._features import Features
from .._model_config import Config
from ._cut import Cut, Lazy, time_last
from ._foreknowledge import Foreknowledge, Streamer

# The options that give a clip's own frames as they are before normalisation.
_OWN_FRAMES: dict[str, Any] = {"normalization": None, "means": None, "deviations": None, "add_masked_frame": False,
                               "stack": 1}


def _cut_for(extractor: Features, x: Lazy) -> Cut:
    """Cuts the signal between stacks, each of which counts as one long frame."""
    hop, stack = extractor._fields["hop"], extractor._stack
    return Cut(x, extractor._fft_length + (stack - 1) * hop, stack * hop, extractor.frame_count(x.shape[-1]),
               centred=True)


def _for_chunks_of(x: Lazy, known: Array) -> Lazy:
    return da.from_array(known, x.chunks[:-1], name=False)


def _computed(extractor: Features, x: Array, own: slice) -> Array:
    return extractor(x, workers=1)[..., own, :]


def _streamed(extractor: Features, x: Array, own: slice, known: Array) -> Array:
    """Returns a chunk's own features, given the `Foreknowledge` of each of its channels."""
    out = np.empty((*x.shape[:-1], own.stop - own.start, extractor.width), extractor.dtype)
    streamer = Streamer(extractor)
    for row in np.ndindex(x.shape[:-1]):
        stream = streamer.stream(x.dtype, np.asarray(known).item(row))
        out[row] = np.concatenate([stream.push(x[row]), stream.finish()])[own]
    return out


def _chunk_peaks(levels: Features, x: Array, own: slice) -> Array:
    """Returns the highest finite level in the own frames of each of a chunk's channels."""
    values = _computed(levels, x, own)
    peaks: Array = values.max((-2, -1), keepdims=True, where=np.isfinite(values), initial=-np.inf)
    return peaks


def _peaks(extractor: Features, x: Lazy) -> Array:
    """Reads the signal, for the level from which the option `range` counts down in each channel."""
    levels = extractor._replace(range=0, coefficients=0, lifter=0, energy=0, **_OWN_FRAMES)
    peaks = _cut_for(levels, x).map_summaries(partial(_chunk_peaks, levels), 1, extractor.dtype)
    return np.asarray(peaks.max((-2, -1)).compute())


def _statistics(extractor: Features, x: Lazy, known: Array) -> tuple[Array, Array]:
    """Reads the signal, for the mean and the deviation of each value in each channel."""
    plain, fields = extractor._replace(**_OWN_FRAMES), extractor._fields
    values = _cut_for(plain, x).map_frames(partial(_streamed, plain), plain.width, plain.dtype,
                                           _for_chunks_of(x, known))
    frames = values.shape[-2]
    if frames == 0:
        return (np.full((*x.shape[:-1], plain.width), np.nan),) * 2
    # Measured from the first frame, a value that never changes has a variance of exactly 0, as in the library.
    first = values[..., :1, :].astype(float).compute()
    differences = values.astype(float) - first
    means, variances = da.compute(differences.mean(-2), differences.var(-2))
    with np.errstate(invalid="ignore"):
        variances = variances * frames / (frames - fields["unbiased_variance"])
    return first[..., 0, :] + means, np.sqrt(variances + fields["variance_addend"]) + fields["deviation_addend"]


def _foreknowledge(extractor: Features, streamer: Streamer, x: Lazy) -> Array:
    """Returns an array with the `Foreknowledge` of each channel."""
    known = np.full(x.shape[:-1], Foreknowledge(), object)
    if streamer.needs_peak:
        for row, peak in np.ndenumerate(_peaks(extractor, x)):
            known[row] = Foreknowledge(float(peak))
    if streamer.needs_statistics:
        means, deviations = _statistics(extractor, x, known)
        for row in np.ndindex(known.shape):
            known[row] = replace(known.item(row), statistics=(means[row], deviations[row]))
    return known


def _of_fixed_length(extractor: Features, x: Lazy) -> Lazy:
    """Computes features that pad or cut each clip. All the samples that those use go into one chunk."""
    extractor._require_not_long(x.shape[-1])
    used = x[..., :samples_in_use(extractor._fields)].rechunk({-1: -1})
    clip_shape = extractor(np.empty((0, 0), x.dtype)).shape[1:]
    channel_axes = tuple(range(x.ndim - 1))
    clip_axes = tuple(range(x.ndim, x.ndim + len(clip_shape)))
    return da.blockwise(partial(extractor, workers=1), channel_axes + clip_axes, used, tuple(range(x.ndim)),
                        new_axes=dict(zip(clip_axes, clip_shape)), concatenate=True,
                        meta=np.empty((0,) * len(channel_axes + clip_axes), extractor.dtype))


def features(x: Lazy, sample_rate: float, preset: str | None = None, *, config: Config | None = None,
             dtype: DTypeLike = np.float32, **options: Any) -> Lazy:
    """Computes what qft.features does, bit for bit, but for the rounding of a clip's statistics. The result is lazy.

    With a `range`, as in "whisper", the call itself reads the signal once, to find its peak. It does so too for the
    statistics that "parakeet" and others normalise by.

    >>> qft.dask.features(da.zeros((2, 160_000), chunks=(1, 50_000)), 16000, "whisper").compute().shape
    (2, 1000, 80)
    """
    asked = Features(sample_rate, preset, config=config, dtype=dtype, **options)
    x = time_last(x, -1)
    asked._sample_type(x.dtype)  # it refuses other types here, and not later in each chunk
    if samples_in_use(asked._fields) != 0:
        return _of_fixed_length(asked, x)
    extractor = asked._replace(layout="frames_first")
    cut, streamer = _cut_for(extractor, x), Streamer(extractor)
    if streamer.needs_peak or streamer.needs_statistics:
        known = _for_chunks_of(x, _foreknowledge(extractor, streamer, x))
        out = cut.map_frames(partial(_streamed, extractor), asked.width, asked.dtype, known)
    else:
        out = cut.map_frames(partial(_computed, extractor), asked.width, asked.dtype)
    return asked._with_copies(out if asked._fields["layout"] == FRAMES_FIRST else out.swapaxes(-2, -1))
