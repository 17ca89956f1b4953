"""Cuts a chunked signal so that each chunk can compute its own frames, with the bits of one call on the whole.

The library cuts the frames, and this module only decides which samples each chunk is given. A chunk starts on a frame,
and is extended by those of the next chunk's samples that its last frames hold. If frames may be centred, it is extended
by a margin at both ends instead. The library pads those ends, so the frames that start in a margin are dropped.
"""
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import dask
import dask.array as da
import numpy as np

from .._arrays import Array, DType, as_array, is_nested

Lazy: TypeAlias = Any
"""A dask.array.Array."""

# A chunk is at least this many margins long, so that most of its frames are its own.
LEAST_MARGINS_PER_CHUNK = 4


def _as_lazy(x: Any) -> Lazy:
    """Returns x as one of Dask's arrays, whose chunks pass through `as_array`, so that masked values are refused."""
    if is_nested(x):
        if any(dask.is_dask_collection(item) for item in x):
            return da.stack([_as_lazy(item) for item in x])
        x = as_array(x)
    lazy = da.asanyarray(x)
    return lazy.map_blocks(as_array, meta=np.empty((0,) * lazy.ndim, lazy.dtype))


def time_last(x: Any, axis: int) -> Lazy:
    """Returns the signal as one of Dask's arrays, with the given axis moved to the end."""
    lazy = da.moveaxis(_as_lazy(x), axis, -1)
    if np.isnan(lazy.size):
        raise ValueError("the array's chunks have unknown sizes; call its compute_chunk_sizes()")
    return lazy


def _chunk_sizes(length: int, size: int, margin: int) -> list[int]:
    """Divides a length into chunks of that size. A rest that could not fill a margin joins the chunk before it."""
    whole_chunks, rest = divmod(length, size)
    if whole_chunks > 0 and rest < margin:
        return [size] * (whole_chunks - 1) + [size + rest]
    return [size] * whole_chunks + [rest]


class Cut:
    """A signal in extended chunks. `counts` has the number of each chunk's own frames."""

    def __init__(self, x: Lazy, frame_length: int, hop: int, frames: int, *, centred: bool) -> None:
        hops_per_frame = (frame_length + hop - 1) // hop
        margin_frames = hops_per_frame + 1
        margin = margin_frames * hop
        self._dropped_frames = margin_frames if centred else 0
        extension = (margin, margin) if centred else (0, max(frame_length - hop, 0))
        frames_per_chunk = max(max(x.chunks[-1]) // hop, LEAST_MARGINS_PER_CHUNK * margin_frames)
        sizes = _chunk_sizes(x.shape[-1], frames_per_chunk * hop, margin)
        self.counts = [frames_per_chunk] * (len(sizes) - 1)
        self.counts.append(frames - sum(self.counts))
        self._chunks = x.rechunk({-1: tuple(sizes)})
        if len(sizes) > 1:
            self._chunks = da.overlap.overlap(self._chunks, {x.ndim - 1: extension}, "none", allow_rechunk=False)

    def map_frames(self, function: Callable[..., Array], width: int, dtype: DType, *per_channel: Lazy) -> Lazy:
        """Joins what function(chunk, own, *per_channel) returns for each chunk, which is [...][frame][value].

        `own` is the slice of the chunk's frames that belong to it. An array in `per_channel` lacks the axis of time.
        """
        return self._map(function, self.counts, width, dtype, per_channel)

    def map_summaries(self, function: Callable[..., Array], width: int, dtype: DType) -> Lazy:
        """Does what `map_frames` does, for a function that sums up a chunk's own frames as a single frame."""
        return self._map(function, [1] * len(self.counts), width, dtype, ())

    def map_samples(self, function: Callable[[Array, Array], Array], filters: Array, dtype: DType) -> Lazy:
        """Joins what function(chunk, its filters) returns for each chunk, which is a value for each of its own frames.

        `filters` is [...][tap]. Along each axis of the channels, it has their length or 1.
        """
        axes = tuple(range(self._chunks.ndim))
        *channel_axes, time_axis = axes
        chunks = [sizes if n > 1 else 1 for n, sizes in zip(filters.shape[:-1], self._chunks.chunks)]
        return da.blockwise(function, axes, self._chunks, axes,
                            da.from_array(filters, (*chunks, -1)), (*channel_axes, time_axis + 1),
                            concatenate=True, adjust_chunks={time_axis: tuple(self.counts)}, align_arrays=False,
                            meta=np.empty((0,) * len(axes), dtype))

    def _map(self, function: Callable[..., Array], rows: list[int], width: int, dtype: DType,
             per_channel: tuple[Lazy, ...]) -> Lazy:
        time_axis = self._chunks.ndim - 1
        value_axis = time_axis + 1
        channel_axes = tuple(range(time_axis))
        firsts = [0] + [self._dropped_frames] * (len(self.counts) - 1)
        # blockwise takes each array, and then the names of its axes.
        arguments = [self._chunks, (*channel_axes, time_axis),
                     da.from_array(np.array(firsts), 1), (time_axis,),
                     da.from_array(np.array(self.counts), 1), (time_axis,)]
        for array in per_channel:
            arguments += [array, channel_axes]
        return da.blockwise(partial(_on_own_frames, function), (*channel_axes, time_axis, value_axis), *arguments,
                            new_axes={value_axis: width}, adjust_chunks={time_axis: tuple(rows)}, align_arrays=False,
                            meta=np.empty((0,) * (value_axis + 1), dtype))


def _on_own_frames(function: Callable[..., Array], x: Array, first: Array, count: Array, *per_channel: Array) -> Array:
    return function(x, slice(first[0], first[0] + count[0]), *per_channel)
