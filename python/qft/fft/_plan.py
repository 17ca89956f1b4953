"""A plan that the caller keeps, or that the cache keeps for a short array. core/kept_plan.cc takes its usual call."""
import functools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from .. import _cache, _core
from .._arrays import Array, DType, as_array, dense, fitted, floating, is_wide
from .._checks import choose
from .._jobs import BACKWARD, C2R, FORWARD, R2C, job_for_contiguous
from .._long_calls import LONG_WORK, interruptibly
from .._workers import VALUES_PER_THREAD
from ._arguments import normalization, one_axis

_KINDS = {"fft": FORWARD, "ifft": BACKWARD, "rfft": R2C, "irfft": C2R}
_NAMES = {kind: name for name, kind in _KINDS.items()}


def _example(shape: int | Sequence[int], dtype: DType) -> Array:
    """Returns an array of that shape and type, which takes no memory."""
    return np.broadcast_to(np.zeros((), dtype), shape)


class Plan(_core.KeptPlan):
    """One of "fft", "ifft", "rfft" and "irfft", planned once for inputs of one shape and type.

    The other arguments are those of the function of that name, and the results have its bits. `plan(x, out)` writes the
    result into `out` and returns that array, and `plan(x)` makes a new one. `out` may be `x` itself. A call is quickest
    if both arrays are contiguous, and x has the plan's `input_dtype`. Threads may share a plan.

    >>> plan = fft.Plan("rfft", 4, np.float32)
    >>> bins = np.empty(plan.output_shape, plan.output_dtype)
    >>> abs(plan(np.ones(4, np.float32), bins))
    array([4., 0., 0.], dtype=float32)
    """

    def __init__(self, transform: str, shape: int | Sequence[int], dtype: DTypeLike, *, n: int | None = None,
                 axis: int = -1, norm: str | None = None, workers: int | None = None) -> None:
        super().__init__()
        kind, given = choose("transform", transform, _KINDS), np.dtype(dtype)
        if given.kind not in "biufc":
            raise TypeError(f"a plan transforms numbers, and not {given}")
        self._input = _example(shape, floating(is_wide(given), kind != R2C or given.kind == "c"))
        lengths, axes = one_axis(kind, self._input, n, axis)
        self._job, result = job_for_contiguous(kind, self._input, lengths, axes, normalization(norm), workers)
        self._output = _example(*result)
        plan, rows, work, copy, _ = self._job
        if isinstance(plan, _core.LinePlan) and copy is None and work < LONG_WORK:
            self._allow_direct_calls(plan, rows, self._input, self._output, functools.partial(np.empty, *result))

    @property
    def input_shape(self) -> tuple[int, ...]:
        """The shape that x must have."""
        return self._input.shape

    @property
    def input_dtype(self) -> DType:
        """The type in which the plan reads x. Another type is converted, unless that would lose precision."""
        return self._input.dtype

    @property
    def output_shape(self) -> tuple[int, ...]:
        """The shape that `out` must have."""
        return self._output.shape

    @property
    def output_dtype(self) -> DType:
        """The type that `out` must have."""
        return self._output.dtype

    def _readable(self, x: ArrayLike) -> Array:
        """Returns x as the plan reads it, or says why it cannot."""
        x = as_array(x)
        if x.shape != self.input_shape:
            raise ValueError(f"x has shape {x.shape}, but the plan is for {self.input_shape}")
        if not np.can_cast(x.dtype, self.input_dtype):
            raise TypeError(f"x is {x.dtype}, but the plan is for {self.input_dtype}; convert x, or make another plan")
        copy = self._job.copy
        return dense(x, self.input_dtype) if copy is None else fitted(x, copy.shape, copy.dtype)

    def _check_output(self, out: object) -> None:
        if not isinstance(out, np.ndarray) or isinstance(out, np.ma.MaskedArray):
            raise TypeError(f"out must be a plain numpy array, and not {type(out).__name__}")
        if out.dtype != self.output_dtype:
            raise TypeError(f"out is {out.dtype}, but the result is {self.output_dtype}")
        if out.shape != self.output_shape:
            raise ValueError(f"out has shape {out.shape}, but the result has {self.output_shape}")
        if not out.flags.writeable:
            raise ValueError("out is read-only")

    def _call_with_checks(self, x: ArrayLike, out: Array | None = None) -> Array:
        """Takes each call that the base class cannot run directly."""
        if out is None:
            out = np.empty(self.output_shape, self.output_dtype)
        self._check_output(out)
        x = self._readable(x)
        plan, rows, work, _, _ = self._job
        if plan is None:
            return out
        if out.flags.c_contiguous and out.flags.aligned and not np.may_share_memory(x, out):
            interruptibly(work, plan.execute, x, out, rows, overwrites=True)
        else:
            result = np.empty(self.output_shape, self.output_dtype)
            interruptibly(work, plan.execute, x, result, rows)
            out[...] = result
        return out


class _CachedPlan(NamedTuple):
    plan: Plan
    table_bytes: int


def plan_for_short(kind: int, x: Array, axis: int, norm: str | None) -> Plan | None:
    """Returns a cached plan for a contiguous x, if that needs no conversion and is too short to be worth threads.

    A short transform takes less time than the checks of a call, most of which a plan has done beforehand.
    """
    key = kind, axis, norm, x.dtype, x.shape
    entry: _CachedPlan | None = _cache.entries.get(key)
    if entry is not None:
        return entry.plan
    if x.size >= VALUES_PER_THREAD or x.dtype != floating(is_wide(x.dtype), kind != R2C):
        return None

    def make() -> _CachedPlan:
        plan = Plan(_NAMES[kind], x.shape, x.dtype, axis=axis, norm=norm, workers=1)
        return _CachedPlan(plan, plan._job.table_bytes)

    return _cache.cached(key, make).plan
