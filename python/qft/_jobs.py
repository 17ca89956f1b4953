"""Runs one of the library's kinds over axes of an array. What follows from the array's layout is worked out once."""
import math
import weakref
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _cache, _core
from ._arrays import Array, DType, floating, is_wide
from ._workers import count_workers, threads_for

R2C, C2R, FORWARD, BACKWARD, DCT0, DST0, DCT1, DST1, MDCT, IMDCT = 0, 1, 2, 3, 4, 5, 6, 10, 14, 15
NO_NORM, NORM_BACKWARD, NORM_ORTHO, NORM_FORWARD = range(4)

# Jobs that differ only in their number of rows share a plan.
_line_plans: "weakref.WeakValueDictionary[tuple[Any, ...], _core.LinePlan]" = weakref.WeakValueDictionary()


class Request(NamedTuple):
    kind: int
    lengths: tuple[int, ...]
    axes: tuple[int, ...]
    norm: int
    overwrite: bool
    workers: int
    algorithm: int
    dtype: DType
    shape: tuple[int, ...]
    strides: tuple[int, ...]
    aligned: bool


class Job(NamedTuple):
    plan: _core.LinePlan | _core.ArrayPlan | None  # none for an empty batch
    rows: int
    copy: tuple[list[int], DType] | None  # the shape and type that the input must first be given
    result: tuple[tuple[int, ...], DType] | None  # none in place


def elements(kind: int, n: int) -> tuple[int, int]:
    """In and out, along the last axis of a transform of length n."""
    half = n // 2
    return {R2C: (n, half + 1), C2R: (half + 1, n), DCT0: (half + 1, half + 1), DST0: (half - 1, half - 1),
            MDCT: (2 * n, n), IMDCT: (n, 2 * n)}.get(kind, (n, n))


def _dense_strides(shape: Sequence[int]) -> list[int]:
    return [math.prod(shape[axis + 1:]) for axis in range(len(shape))]


def _as_rows(shape: Sequence[int], strides: Sequence[int], axis: int) -> tuple[int, int] | None:
    """The sample stride and signal distance, if the other axes make one batch."""
    lengths, steps = [*shape[:axis], *shape[axis + 1:]], [*strides[:axis], *strides[axis + 1:]]
    # The second stride of each axis counts signals, so that merging keeps the signals in their order.
    (signals, distance, _), *outer_loops = _core.merge_axes(list(zip(lengths, steps, _dense_strides(lengths))))
    stride = strides[axis] if shape[axis] > 1 else 1
    if outer_loops or stride == 0 or (signals > 1 and distance == 0):
        return None
    return stride, 0 if (stride, distance) == (1, shape[axis]) else distance


def _make_job(request: Request) -> Job:
    kind, lengths, axes, norm, overwrite, workers, algorithm, dtype, shape, byte_strides, aligned = request
    wide = is_wide(dtype)
    if max(lengths) > _core.MAX_LENGTH:
        raise NotImplementedError(f"length {max(lengths)} is out of qft's range; use up to {_core.MAX_LENGTH}")
    if dtype.kind == "c" and kind not in (C2R, FORWARD, BACKWARD):
        raise TypeError("x must be a real sequence")
    taken, made = floating(wide, kind in (C2R, FORWARD, BACKWARD)), floating(wide, kind in (R2C, FORWARD, BACKWARD))
    whole = list(shape)
    for n, axis in zip(lengths, axes):
        whole[axis] = n
    last, source, sink = axes[-1], whole.copy(), whole.copy()
    source[last], sink[last] = elements(kind, lengths[-1])
    if 0 in sink:
        return Job(None, 0, None, (tuple(sink), made))

    # A plan of one axis pads rows with zeros by itself. What is too long is simply not read.
    strides = [step // taken.itemsize for step in byte_strides]
    read = [min(have, need) for have, need in zip(shape, source)]
    rows_out = _as_rows(sink, _dense_strides(sink), last) if len(axes) == 1 else None
    rows_in = _as_rows(read, strides, last)
    pads = bool(rows_in and rows_out) and kind in (R2C, FORWARD, BACKWARD) and shape[last] > 0
    copies = (dtype != taken or not aligned or any(step % taken.itemsize for step in byte_strides)
              or (read != source and not pads))
    if copies:
        read, strides = source, _dense_strides(source)
        rows_in = _as_rows(read, strides, last)
    ours = copies or (overwrite and list(shape) == source and strides == _dense_strides(source))
    in_place = ours and taken == made and source == sink

    threads, rows = threads_for(math.prod(sink), workers), math.prod(sink) // sink[last]
    plan: _core.LinePlan | _core.ArrayPlan | None
    if rows_in and rows_out:
        hint = rows if rows_in[0] != 1 or rows_out[0] != 1 else 0
        given = read[last] if read != source else 0
        arguments = kind, wide, lengths[0], norm, threads, rows_in, rows_out, hint, given, algorithm
        plan = _line_plans.get(arguments)
        if plan is None:
            plan = _line_plans[arguments] = _core.LinePlan(*arguments)
    else:
        plan = _core.ArrayPlan(kind, wide, whole, norm, threads, axes, strides, ours)
    return Job(plan, rows, (source, taken) if copies else None, None if in_place else (tuple(sink), made))


def fitted(x: Array, shape: Sequence[int], dtype: DType) -> Array:
    """A dense copy, cut or padded with zeros."""
    if list(x.shape) == list(shape):
        return x.astype(dtype, order="C")
    copy, common = np.zeros(shape, dtype), tuple(slice(min(sizes)) for sizes in zip(x.shape, shape))
    copy[common] = x[common]
    return copy


def run(kind: int, x: Array, lengths: tuple[int, ...], axes: tuple[int, ...], norm: int, overwrite: bool,
        workers: int | None, algorithm: int = 0) -> Array:
    """The axes count from 0, and the result is dense. A named algorithm, DCT-0, DST-0 and the MDCTs need rows."""
    flags = x.flags
    key = (kind, lengths, axes, norm, overwrite and flags.writeable, count_workers(workers), algorithm,
           x.dtype, x.shape, x.strides, flags.aligned)
    job: Job | None = _cache.entries.get(key)
    if job is None:
        # A DCT or DST of type 1 is a DFT of about twice its length.
        periods = [2 * n + (2 if kind == DST1 else -2) for n in lengths] if kind in (DCT1, DST1) else lengths
        job = _cache.cached(key, lambda: _make_job(Request(*key)), _cache.table_bytes(periods, is_wide(x.dtype)))
    plan, rows, copy, result = job
    if copy is not None:
        x = fitted(x, *copy)
    out = x if result is None else np.empty(*result)
    if plan is not None:
        plan.execute(x, out, rows)
    return out
