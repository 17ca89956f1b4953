"""Offers the library's own kinds of transform and its algorithms by name, beyond those that scipy.fft has."""
import math
import operator

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, as_array
from ._checks import choose, numbered
from ._jobs import C2R, DCT0, DST0, IMDCT, MDCT, run

KINDS = numbered(*_core.KINDS[:IMDCT + 1])
ALGORITHMS = numbered(*_core.ALGORITHMS) | {"improved": _core.ALGORITHMS.index("am4")}
NORMS = numbered(None, "backward", "ortho", "forward")


def _implied_length(kind: int, elements: int) -> int:
    """Returns the library's length for a transform that takes that many elements."""
    if kind in (C2R, DCT0):
        return 2 * (elements - 1)
    if kind == DST0:
        return 2 * (elements + 1)
    if kind != MDCT:
        return elements
    if elements % 4 != 0:
        raise ValueError(f"an MDCT takes a multiple of 4 samples, and not {elements}")
    return elements // 2


def transform(x: ArrayLike, kind: str, n: int | None = None, axis: int = -1, *, algorithm: str = "auto",
              norm: str | None = None, workers: int | None = None) -> Array:
    """Computes one of `qft.KINDS` along an axis, by one of `qft.ALGORITHMS`.

    Without a `norm`, neither direction is scaled, which differs from qft.fft.
    n is the library's length: the period for "dct0" and "dst0", and the number of coefficients for the MDCTs.

    >>> abs(qft.transform(np.ones(8), "r2c", algorithm="am3"))
    array([8., 0., 0., 0., 0.])
    """
    kind_number = choose("kind", kind, KINDS)
    rows = np.moveaxis(as_array(x), axis, -1)
    length = _implied_length(kind_number, rows.shape[-1]) if n is None else operator.index(n)
    if length < (4 if kind_number == DST0 else 1):
        raise ValueError(f"invalid number of data points ({length}) specified")
    batch = rows.reshape(math.prod(rows.shape[:-1]), rows.shape[-1])
    if 0 in batch.strides:  # a broadcast array is no batch of rows
        batch = batch.copy()
    out = run(kind_number, batch, lengths=(length,), axes=(1,), norm=choose("norm", norm, NORMS), overwrite=False,
              workers=workers, algorithm=choose("algorithm", algorithm, ALGORITHMS))
    return np.moveaxis(out.reshape(*rows.shape[:-1], out.shape[-1]), -1, axis)


def next_fast_length(n: int) -> int:
    """Returns the least length from n on that qft transforms at full speed.

    >>> qft.next_fast_length(1021)
    1024
    """
    if not 0 <= operator.index(n) <= _core.MAX_LENGTH:
        raise ValueError(f"length {n} is out of range; use up to {_core.MAX_LENGTH}")
    return _core.next_fast_length(n)
