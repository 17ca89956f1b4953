"""Checks scipy.fft's arguments as scipy does, and turns them into the library's lengths, axes and normalization."""
import operator
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from .._arrays import Array
from .._jobs import C2R, NORM_BACKWARD, NORM_FORWARD, NORM_ORTHO, R2C

Integers: TypeAlias = int | Sequence[int] | Array | None
Extent: TypeAlias = tuple[tuple[int, ...], tuple[int, ...]]
"""The length of each transform, and then the axis of each, counted from 0."""

NORMS = {None: NORM_BACKWARD, "backward": NORM_BACKWARD, "ortho": NORM_ORTHO, "forward": NORM_FORWARD}
_EXCHANGED_NORMS = {NORM_BACKWARD: NORM_FORWARD, NORM_ORTHO: NORM_ORTHO, NORM_FORWARD: NORM_BACKWARD}


def normalization(norm: str | None) -> int:
    """Returns the library's value for the argument `norm`."""
    if norm not in NORMS:
        raise ValueError(f'Invalid norm value {norm!r}, should be "backward", "ortho" or "forward"')
    return NORMS[norm]


def exchanged(scaling: int) -> int:
    """Returns the normalization for a transform that the library computes as one of the opposite direction."""
    return _EXCHANGED_NORMS[scaling]


def one_axis(kind: int, x: Array, n: Any, axis: Any) -> Extent:
    """Returns the extent that the arguments `n` and `axis` ask for."""
    length = x.shape[axis]
    if n is not None:
        length = operator.index(n)
    elif kind == C2R:
        length = 2 * (length - 1)
    if length < 1:
        raise ValueError(f"invalid number of data points ({length}) specified")
    return (length,), (axis % x.ndim,)


def _integers(values: Any, name: str) -> list[int]:
    items: Any = [values] if np.isscalar(values) else values
    try:
        return [operator.index(item) for item in items]
    except TypeError:
        raise ValueError(f"{name} must be a scalar or iterable of integers") from None


def chosen_axes(rank: int, sizes: list[int] | None, axes: Integers) -> list[int]:
    """Returns the axes to transform. By default they are the last ones, as many as there are sizes, or all."""
    if axes is None:
        count = rank if sizes is None else len(sizes)
        if count > rank:
            raise ValueError("shape requires more axes than are present")
        return list(range(rank - count, rank))
    chosen = _integers(axes, "axes")
    if not all(-rank <= axis < rank for axis in chosen):
        raise ValueError("axes exceeds dimensionality of input")
    chosen = [axis % rank for axis in chosen]
    if len(set(chosen)) < len(chosen):
        raise ValueError("all axes must be unique")
    return chosen


def several_axes(kind: int, x: Array, s: Integers, axes: Integers) -> Extent:
    """Returns the extent that the arguments `s` and `axes` ask for. A size of -1 is the array's own."""
    sizes = None if s is None else _integers(s, "shape")
    chosen = chosen_axes(x.ndim, sizes, axes)
    if chosen and sizes is not None and len(sizes) != len(chosen):
        raise ValueError("when given, axes and shape arguments have to be of the same length")
    if not chosen and kind in (R2C, C2R):
        raise ValueError("at least 1 axis must be transformed")
    if sizes is None:
        lengths = [x.shape[axis] for axis in chosen]
        if kind == C2R and min(lengths) > 0:
            lengths[-1] = max(2 * (lengths[-1] - 1), 1)
    else:
        lengths = [x.shape[axis] if size == -1 else size for size, axis in zip(sizes, chosen)]
    if min(lengths, default=1) < 1:
        raise ValueError(f"invalid number of data points ({lengths}) specified")
    return tuple(lengths), tuple(chosen)
