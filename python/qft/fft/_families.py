"""Computes the two families of scipy.fft's transforms from the library's kinds: the DFTs, and the DCTs and DSTs.

With `several`, a function takes scipy's arguments `s` and `axes` as its `size` and `axes`. Otherwise it takes `n` and
`axis` in their places.
"""
import math

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, as_array, fitted, floating, is_wide
from .._jobs import C2R, DCT1, NORM_ORTHO, run
from ._arguments import Integers, exchanged, normalization, one_axis, several_axes
from ._plan import plan_for_short

# The inverse of a DCT or DST is one of this type, up to a scale.
_INVERSE_TYPES = {1: 1, 2: 3, 3: 2, 4: 4}


def fourier(kind: int, x: ArrayLike, size: Integers, axes: Integers, norm: str | None, overwrite: bool,
            workers: int | None, plan: None, several: bool = False, hermitian: bool = False) -> Array:
    """Computes a DFT of that kind. With `hermitian`, an r2c or c2r has the opposite sign in its exponent."""
    if plan is not None:
        raise NotImplementedError("qft.fft's functions keep their own plans; call a qft.fft.Plan itself")
    if type(x) is not np.ndarray:  # a short transform would notice the cost of the call
        x = as_array(x)
    is_plain = size is None and workers is None and type(axes) is int and not (overwrite or several or hermitian)
    if is_plain and x.flags.c_contiguous and (kept := plan_for_short(kind, x, axes, norm)):  # type: ignore[arg-type]
        return kept(x)
    lengths, chosen = several_axes(kind, x, size, axes) if several else one_axis(kind, x, size, axes)
    scaling = normalization(norm)
    if not chosen:
        return x
    if not hermitian:
        return run(kind, x, lengths, chosen, scaling, overwrite, workers)

    # Conjugating the complex side of a transform changes the sign in its exponent.
    if kind == C2R:
        if x.dtype.kind == "c":
            x, overwrite = x.conj(), True
        return run(kind, x, lengths, chosen, exchanged(scaling), overwrite, workers)
    out = run(kind, x, lengths, chosen, exchanged(scaling), overwrite, workers)
    return np.conjugate(out, out=out)


def _weighted_ends(family: int, type: int) -> tuple[list[int], list[int]]:
    """Returns the places that orthogonalizing weights by a root of 2: those of the input, and those of the output."""
    if family == DCT1:
        return {1: ([0, -1], [0, -1]), 2: ([], [0]), 3: ([0], [])}.get(type, ([], []))
    return {2: ([], [-1]), 3: ([-1], [])}.get(type, ([], []))


def _scale_ends(x: Array, axes: tuple[int, ...], ends: list[int], factor: float) -> None:
    for axis in axes:
        np.moveaxis(x, axis, 0)[ends] *= factor


def trigonometric(family: int, inverse: bool, x: ArrayLike, type: int, size: Integers, axes: Integers,
                  norm: str | None, overwrite: bool, workers: int | None, orthogonalize: bool | None,
                  several: bool = False) -> Array:
    """Computes a DCT or DST of that type, or its inverse. `family` is the kind DCT1 or DST1."""
    x = as_array(x)
    lengths, chosen = several_axes(family, x, size, axes) if several else one_axis(family, x, size, axes)
    if type not in (1, 2, 3, 4):
        raise ValueError(f"invalid {'DCT' if family == DCT1 else 'DST'} type {type!r}; use 1, 2, 3 or 4")
    scaling = normalization(norm)
    if not chosen:
        return x
    if inverse:
        type, scaling = _INVERSE_TYPES[type], exchanged(scaling)
    wide, is_complex = is_wide(x.dtype), x.dtype.kind == "c"
    if is_complex:  # the real and imaginary parts become a batch of two, along a new last axis
        x = np.asarray(x, floating(wide, True))[..., None].view(floating(wide))

    # The library orthogonalizes exactly when the norm is "ortho". Any other wish adds its weights, or takes them back.
    differs = orthogonalize is not None and bool(orthogonalize) != (scaling == NORM_ORTHO)
    input_ends, output_ends = _weighted_ends(family, type) if differs else ([], [])
    exponent = 1 if orthogonalize else -1
    if input_ends:
        length_of_axis = dict(zip(chosen, lengths))
        shape = [length_of_axis.get(axis, n) for axis, n in enumerate(x.shape)]
        x, overwrite = fitted(x, shape, floating(wide)), True
        _scale_ends(x, chosen, input_ends, math.sqrt(2) ** exponent)
    out = run(family + type - 1, x, lengths, chosen, scaling, overwrite, workers)
    if output_ends:
        _scale_ends(out, chosen, output_ends, math.sqrt(2) ** -exponent)
    return out.view(floating(wide, True))[..., 0] if is_complex else out
