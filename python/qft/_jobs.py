"""Runs one of the library's kinds of transform over axes of an array.

What a call must do follows from its arguments and from the array's type and layout: whether the input needs a copy,
whether the result can take the input's place, and which plan serves. That is worked out once, as a `Job`, and cached.
A later call of the same kind only looks its job up and runs it.
"""
import math
import weakref
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from . import _cache, _core
from ._arrays import Array, DType, fitted, floating, is_wide
from ._costs import PLANNING_FACTOR, SLOW_FACTOR, work_per_value
from ._long_calls import LONG_WORK, divide, interruptibly
from ._workers import count_workers, threads_for

# The values of qft_kind. The DCTs and DSTs of types 2 to 4 follow those of type 1.
R2C, C2R, FORWARD, BACKWARD = range(4)
DCT0, DST0, DCT1, DST1 = 4, 5, 6, 10
MDCT, IMDCT = 14, 15
# The values of qft_normalization.
NO_NORM, NORM_BACKWARD, NORM_ORTHO, NORM_FORWARD = range(4)
# The value of qft_algorithm that leaves the choice to the library.
AUTO = 0

Plan: TypeAlias = _core.LinePlan | _core.ArrayPlan

# Jobs that differ only in their number of rows share a plan.
_line_plans: "weakref.WeakValueDictionary[tuple[Any, ...], _core.LinePlan]" = weakref.WeakValueDictionary()


class Request(NamedTuple):
    """The arguments of a call, and then the type and layout of its input."""

    kind: int
    lengths: tuple[int, ...]
    axes: tuple[int, ...]
    norm: int
    overwrite: bool
    workers: int
    algorithm: int
    dtype: DType
    shape: tuple[int, ...]
    byte_strides: tuple[int, ...]
    aligned: bool


class Form(NamedTuple):
    """The shape and type of a contiguous array."""

    shape: tuple[int, ...]
    dtype: DType


class Reading(NamedTuple):
    """How a plan reads its input."""

    shape: tuple[int, ...]  # of the values that it reads; rows that are too short it pads with zeros by itself
    strides: list[int]  # in elements
    is_copy: bool
    may_overwrite: bool


class Job(NamedTuple):
    """All that a call needs beside its array."""

    plan: Plan | None  # an empty batch needs no plan
    rows: int
    work: int  # in the unit of _long_calls
    copy: Form | None  # if the input must be copied first, the form of that copy
    result: Form | None  # None if the result takes the place of the input or its copy

    @property
    def table_bytes(self) -> int:
        return 0 if self.plan is None else self.plan.table_bytes


def _elements(kind: int, n: int) -> tuple[int, int]:
    """Returns how many elements a transform of length n takes and gives, along its last axis."""
    bins = n // 2 + 1
    unequal = {R2C: (n, bins), C2R: (bins, n), DCT0: (bins, bins), DST0: (bins - 2, bins - 2),
               MDCT: (2 * n, n), IMDCT: (n, 2 * n)}
    return unequal.get(kind, (n, n))


def _dense_strides(shape: Sequence[int]) -> list[int]:
    return [math.prod(shape[axis + 1:]) for axis in range(len(shape))]


def _as_rows(shape: Sequence[int], strides: Sequence[int], axis: int) -> tuple[int, int] | None:
    """Returns the sample stride and the signal distance, if the other axes make one evenly spaced batch."""
    lengths, steps = [*shape[:axis], *shape[axis + 1:]], [*strides[:axis], *strides[axis + 1:]]
    # The second stride of each axis counts signals, so that merging keeps the signals in their order.
    (signals, distance, _), *outer_loops = _core.merge_axes(list(zip(lengths, steps, _dense_strides(lengths))))
    stride = strides[axis] if shape[axis] > 1 else 1
    repeats_values = stride == 0 or (signals > 1 and distance == 0)
    if repeats_values or outer_loops:
        return None
    is_default_distance = stride == 1 and distance == shape[axis]
    return stride, 0 if is_default_distance else distance


def _transformed_shape(request: Request) -> list[int]:
    """Returns the input's shape, with the length of each transform on its axis."""
    shape = list(request.shape)
    for n, axis in zip(request.lengths, request.axes):
        shape[axis] = n
    return shape


def _forms(request: Request) -> tuple[Form, Form]:
    """Returns the forms that the transform takes and gives. It refuses what the library cannot transform."""
    wide = is_wide(request.dtype)
    if max(request.lengths) > _core.MAX_LENGTH:
        raise NotImplementedError(f"length {max(request.lengths)} is out of qft's range; use up to {_core.MAX_LENGTH}")
    takes_complex = request.kind in (C2R, FORWARD, BACKWARD)
    gives_complex = request.kind in (R2C, FORWARD, BACKWARD)
    if request.dtype.kind == "c" and not takes_complex:
        raise TypeError("x must be a real sequence")
    taken, given, last = _transformed_shape(request), _transformed_shape(request), request.axes[-1]
    taken[last], given[last] = _elements(request.kind, request.lengths[-1])
    return Form(tuple(taken), floating(wide, takes_complex)), Form(tuple(given), floating(wide, gives_complex))


def _output_rows(request: Request, sink: Form) -> tuple[int, int] | None:
    """Returns the layout of the result as a batch of rows, if the transform has one axis and the result is one."""
    if len(request.axes) > 1:
        return None
    return _as_rows(sink.shape, _dense_strides(sink.shape), request.axes[0])


def _choose_reading(request: Request, source: Form, sink: Form) -> Reading:
    """Reads the input where it lies, unless its type, its alignment or a lack of values calls for a copy."""
    last, item_bytes = request.axes[-1], source.dtype.itemsize
    strides = [step // item_bytes for step in request.byte_strides]
    present = tuple(min(have, need) for have, need in zip(request.shape, source.shape))
    is_batch_of_rows = bool(_as_rows(present, strides, last) and _output_rows(request, sink))
    plan_can_pad = is_batch_of_rows and request.kind in (R2C, FORWARD, BACKWARD) and request.shape[last] > 0
    is_readable = (request.dtype == source.dtype and request.aligned
                   and all(step % item_bytes == 0 for step in request.byte_strides))
    if not is_readable or (present != source.shape and not plan_can_pad):
        return Reading(source.shape, _dense_strides(source.shape), is_copy=True, may_overwrite=True)
    is_dense = request.shape == source.shape and strides == _dense_strides(source.shape)
    return Reading(present, strides, is_copy=False, may_overwrite=request.overwrite and is_dense)


def _periods(request: Request) -> Sequence[int]:
    """Returns the lengths of the DFTs inside the transforms. That in a DCT or DST of type 1 is about twice as long."""
    if request.kind == DCT1:
        return [2 * (n - 1) for n in request.lengths]
    if request.kind == DST1:
        return [2 * (n + 1) for n in request.lengths]
    return request.lengths


def _weight(request: Request) -> int:
    """Returns the work that each value of the result takes, along all the axes."""
    return sum(work_per_value(n) if request.algorithm == AUTO else SLOW_FACTOR for n in _periods(request))


def _make_plan(request: Request, reading: Reading, source: Form, sink: Form) -> Plan:
    """Makes a plan of rows where input and result are both batches of rows, and otherwise a plan of an array."""
    last, wide, values = request.axes[-1], is_wide(request.dtype), math.prod(sink.shape)
    weight = _weight(request)
    division = divide(threads_for(values, request.workers), values * weight, max(request.lengths) * weight)
    rows_in, rows_out = _as_rows(reading.shape, reading.strides, last), _output_rows(request, sink)
    if rows_in is None or rows_out is None:
        return _core.ArrayPlan(request.kind, wide, _transformed_shape(request), request.norm, division, request.axes,
                               reading.strides, reading.may_overwrite)

    is_interleaved = rows_in[0] != 1 or rows_out[0] != 1
    typical_count = values // sink.shape[last] if is_interleaved else 0
    input_length = reading.shape[last] if reading.shape != source.shape else 0
    arguments = (request.kind, wide, request.lengths[0], request.norm, division, rows_in, rows_out, typical_count,
                 input_length, request.algorithm)
    plan = _line_plans.get(arguments)
    if plan is None:
        plan = _line_plans[arguments] = _core.LinePlan(*arguments)
    return plan


def _make_job(request: Request) -> Job:
    source, sink = _forms(request)
    values = math.prod(sink.shape)
    if values == 0:
        return Job(plan=None, rows=0, work=0, copy=None, result=sink)
    reading = _choose_reading(request, source, sink)
    weight = _weight(request)
    planning_work = PLANNING_FACTOR * weight * max(request.lengths)
    return Job(plan=interruptibly(planning_work, _make_plan, request, reading, source, sink),
               rows=values // sink.shape[request.axes[-1]],
               work=values * weight,
               copy=source if reading.is_copy else None,
               result=None if reading.may_overwrite and source == sink else sink)


def job_for_contiguous(kind: int, example: Array, lengths: tuple[int, ...], axes: tuple[int, ...], norm: int,
                       workers: int | None) -> tuple[Job, Form]:
    """Returns an uncached job for contiguous inputs of the example's shape and type, and the form of its result."""
    byte_strides = tuple(example.itemsize * step for step in _dense_strides(example.shape))
    request = Request(kind, lengths, axes, norm, overwrite=False, workers=count_workers(workers), algorithm=AUTO,
                      dtype=example.dtype, shape=example.shape, byte_strides=byte_strides, aligned=True)
    return _make_job(request), _forms(request)[1]


def run(kind: int, x: Array, lengths: tuple[int, ...], axes: tuple[int, ...], norm: int, overwrite: bool,
        workers: int | None, algorithm: int = AUTO) -> Array:
    """Transforms x over the axes, which count from 0, and returns a contiguous result.

    A named algorithm, the DCT-0, the DST-0 and the MDCTs need x to be a batch of rows.
    """
    # The key has the fields of a Request. Making one takes longer than a short transform, so only a miss does that.
    flags = x.flags
    key = (kind, lengths, axes, norm, overwrite and flags.writeable, count_workers(workers), algorithm,
           x.dtype, x.shape, x.strides, flags.aligned)
    job: Job | None = _cache.entries.get(key)
    if job is None:
        request = Request(*key)
        job = _cache.cached(key, lambda: _make_job(request))
    plan, rows, work, copy, result = job
    if copy is not None:
        x = fitted(x, copy.shape, copy.dtype)
    out = x if result is None else np.empty(*result)
    if plan is None:
        return out
    if work < LONG_WORK:
        plan.execute(x, out, rows)
    else:
        interruptibly(work, plan.execute, x, out, rows, overwrites=overwrite and copy is None)
    return out
