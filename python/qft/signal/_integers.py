"""Exact convolution of integers, by convolutions of doubles.

A result in double can be rounded to the right integer only if the inputs have few bits. So wider integers are cut into
digits, each pair of digits is convolved, and the results are added up with their weights. Sums that overflow wrap
round, as numpy's do.
"""
import math
from collections.abc import Callable

import numpy as np

from .._arrays import Array

# The error of a result is below 2^-47 of the product of the inputs' norms, which is many times what noise shows.
_EXACT_BITS = 45


def _digits(x: Array, bits: int) -> list[Array]:
    """Returns the digits from the lowest on. The highest has the sign, and only the lowest 64 bits count."""
    rest = x.astype(np.int64)
    digits = []
    while max(int(rest.max()), -int(rest.min())) > 1 << bits:
        digits.append(rest & ((1 << bits) - 1))
        rest = rest >> bits
    return [*digits, rest]


def exactly(convolve: Callable[[Array, Array], Array], x: Array, h: Array, axes: tuple[int, ...]) -> Array:
    """Returns the exact result of convolve(x, h), which computes in double, in the inputs' common type."""
    sizes = math.prod(x.shape[axis] * h.shape[axis] for axis in axes)
    bits = max((_EXACT_BITS - (sizes.bit_length() + 1) // 2) // 2, 1)
    total: Array | None = None
    h_digits = _digits(h, bits)
    for i, x_digit in enumerate(_digits(x, bits)):
        for j, h_digit in enumerate(h_digits):
            shift = (i + j) * bits
            if shift < 64:
                term = np.rint(convolve(x_digit, h_digit)).astype(np.int64) << shift
                total = term if total is None else total + term
    return np.asarray(total).astype(np.result_type(x, h))
