"""scipy.fft's arguments, as jobs for the library."""
import math
import operator
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, as_array, floating, is_wide
from .._jobs import C2R, DCT1, DST1, NORM_BACKWARD, NORM_FORWARD, NORM_ORTHO, R2C, fitted, run

Integers: TypeAlias = int | Sequence[int] | Array | None
Extent: TypeAlias = tuple[tuple[int, ...], tuple[int, ...]]  # lengths and axes
NORMS = {None: NORM_BACKWARD, "backward": NORM_BACKWARD, "ortho": NORM_ORTHO, "forward": NORM_FORWARD}


def _norm(norm: str | None) -> int:
    if norm not in NORMS:
        raise ValueError(f'Invalid norm value {norm!r}, should be "backward", "ortho" or "forward"')
    return NORMS[norm]


def _exchanged(norm: int) -> int:
    return NORM_BACKWARD + NORM_FORWARD - norm


def _integers(values: int | Sequence[int] | Array, name: str) -> list[int]:
    try:
        return [operator.index(value) for value in ([values] if np.isscalar(values) else values)]  # type: ignore
    except TypeError:
        raise ValueError(f"{name} must be a scalar or iterable of integers") from None


def one_axis(kind: int, x: Array, n: int | None, axis: int) -> Extent:
    have = x.shape[axis]
    n = operator.index(n) if n is not None else 2 * (have - 1) if kind == C2R else have
    if n < 1:
        raise ValueError(f"invalid number of data points ({n}) specified")
    return (n,), (axis % x.ndim,)


def several_axes(kind: int, x: Array, s: Integers, axes: Integers) -> Extent:
    sizes = None if s is None else _integers(s, "shape")
    if axes is not None:
        chosen = _integers(axes, "axes")
    elif sizes is not None and len(sizes) > x.ndim:
        raise ValueError("shape requires more axes than are present")
    else:
        chosen = list(range(-(x.ndim if sizes is None else len(sizes)), 0))
    if not all(-x.ndim <= axis < x.ndim for axis in chosen):
        raise ValueError("axes exceeds dimensionality of input")
    chosen = [axis % x.ndim for axis in chosen]
    if len(set(chosen)) < len(chosen):
        raise ValueError("all axes must be unique")
    if chosen and sizes is not None and len(sizes) != len(chosen):
        raise ValueError("when given, axes and shape arguments have to be of the same length")
    if not chosen and kind in (R2C, C2R):
        raise ValueError("at least 1 axis must be transformed")
    lengths = [x.shape[axis] if n == -1 else n for n, axis in zip(sizes or [-1] * len(chosen), chosen)]
    if kind == C2R and s is None and min(lengths) > 0:
        lengths[-1] = max(2 * (lengths[-1] - 1), 1)
    if min(lengths, default=1) < 1:
        raise ValueError(f"invalid number of data points ({lengths}) specified")
    return tuple(lengths), tuple(chosen)


def fourier(kind: int, x: ArrayLike, size: Integers, axes: Integers, norm: str | None, overwrite: bool,
            workers: int | None, plan: None, several: bool = False, hermitian: bool = False) -> Array:
    """`hermitian` gives an r2c or c2r the opposite sign."""
    if plan is not None:
        raise NotImplementedError("qft.fft keeps its own plans, and takes none")
    if type(x) is not np.ndarray:
        x = as_array(x)
    lengths, chosen = (several_axes if several else one_axis)(kind, x, size, axes)  # type: ignore[arg-type]
    scaling = _norm(norm)
    if not hermitian:
        return run(kind, x, lengths, chosen, scaling, overwrite, workers) if chosen else x
    if kind == C2R:
        x, overwrite = (x.conj(), True) if x.dtype.kind == "c" else (x, overwrite)
        return run(kind, x, lengths, chosen, _exchanged(scaling), overwrite, workers)
    out = run(kind, x, lengths, chosen, _exchanged(scaling), overwrite, workers)
    return np.conjugate(out, out=out)


def _scale_ends(x: Array, axes: tuple[int, ...], ends: list[int], factor: float) -> None:
    for axis in axes:
        np.moveaxis(x, axis, 0)[ends] *= factor


def trigonometric(family: int, inverse: bool, x: ArrayLike, type: int, size: Integers, axes: Integers,
                  norm: str | None, overwrite: bool, workers: int | None, orthogonalize: bool | None,
                  several: bool = False) -> Array:
    """`family` is DCT1 or DST1."""
    x = as_array(x)
    lengths, chosen = (several_axes if several else one_axis)(family, x, size, axes)  # type: ignore[arg-type]
    if type not in (1, 2, 3, 4):
        raise ValueError(f"invalid {'DCT' if family == DCT1 else 'DST'} type {type!r}; use 1, 2, 3 or 4")
    scaling = _norm(norm)
    if not chosen:
        return x
    if inverse:
        type, scaling = {2: 3, 3: 2}.get(type, type), _exchanged(scaling)
    wide, is_complex = is_wide(x.dtype), x.dtype.kind == "c"
    if is_complex:  # the two parts are a batch
        x = np.asarray(x, floating(wide, True))[..., None].view(floating(wide))
    # The library orthogonalizes exactly when the norm is "ortho". That weights the ends by a root of 2.
    steps = 0 if orthogonalize is None else bool(orthogonalize) - (scaling == NORM_ORTHO)
    ends = [] if steps == 0 else {(DCT1, 1): [0, -1], (DST1, 1): []}.get((family, type), [0 if family == DCT1 else -1])
    if ends and type in (1, 3):
        shape = [dict(zip(chosen, lengths)).get(axis, n) for axis, n in enumerate(x.shape)]
        x, overwrite = fitted(x, shape, floating(wide)), True
        _scale_ends(x, chosen, ends, math.sqrt(2) ** steps)
    out = run(family + type - 1, x, lengths, chosen, scaling, overwrite, workers)
    if ends and type in (1, 2):
        _scale_ends(out, chosen, ends, math.sqrt(2) ** -steps)
    return out.view(floating(wide, True))[..., 0] if is_complex else out
