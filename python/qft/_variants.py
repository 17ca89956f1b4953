"""The library's own kinds and algorithms, by name."""
import math
import operator

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, as_array, choose, numbered
from ._jobs import C2R, DCT0, DST0, IMDCT, MDCT, run

KINDS = numbered(*_core.KINDS[:IMDCT + 1])
ALGORITHMS = numbered(*_core.ALGORITHMS) | {"improved": _core.ALGORITHMS.index("am4")}
NORMS = numbered(None, "backward", "ortho", "forward")


def transform(x: ArrayLike, kind: str, n: int | None = None, axis: int = -1, *, algorithm: str = "auto",
              norm: str | None = None, workers: int | None = None) -> Array:
    """One of `qft.KINDS` by one of `qft.ALGORITHMS`, along an axis. Unlike in qft.fft, no `norm` means no scaling.

    n is the library's length: the period for "dct0" and "dst0", and the number of coefficients for the MDCTs.

    >>> abs(qft.transform(np.ones(8), "r2c", algorithm="am3"))
    array([8., 0., 0., 0., 0.])
    """
    number, rows = choose("kind", kind, KINDS), np.moveaxis(as_array(x), axis, -1)
    have = int(rows.shape[-1])
    if n is None and number == MDCT and have % 4 != 0:
        raise ValueError(f"an MDCT takes a multiple of 4 samples, and not {have}")
    lengths = {C2R: 2 * have - 2, DCT0: 2 * have - 2, DST0: 2 * have + 2, MDCT: have // 2}
    length = lengths.get(number, have) if n is None else operator.index(n)
    if length < (4 if number == DST0 else 1):
        raise ValueError(f"invalid number of data points ({length}) specified")
    batch = rows.reshape(math.prod(rows.shape[:-1]), have)
    out = run(number, batch.copy() if 0 in batch.strides else batch, (length,), (1,), choose("norm", norm, NORMS),
              False, workers, choose("algorithm", algorithm, ALGORITHMS))
    return np.moveaxis(out.reshape(*rows.shape[:-1], out.shape[-1]), -1, axis)


def next_fast_length(n: int) -> int:
    """The least length from n on that qft transforms at full speed.

    >>> qft.next_fast_length(1021)
    1024
    """
    if not 0 <= operator.index(n) <= _core.MAX_LENGTH:
        raise ValueError(f"length {n} is out of range; use up to {_core.MAX_LENGTH}")
    return _core.next_fast_length(n)
