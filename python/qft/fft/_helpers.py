"""The helpers of scipy.fft: the frequencies of bins, their order, and the lengths that transform fast."""
import operator
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, as_array
from ._arguments import Integers


def _frequencies(name: str, n: int, d: float, xp: Any, device: Any) -> Any:
    """Calls the function of that name in the array library `xp` if that has one, and otherwise in numpy."""
    if xp not in (None, np) and hasattr(xp, "fft"):
        return getattr(xp.fft, name)(n, d=d, device=device)
    if device is not None:
        raise ValueError("device parameter is not supported for input array type")
    return getattr(np.fft, name)(n, d)


def fftfreq(n: int, d: float = 1.0, *, xp: Any = None, device: Any = None) -> Any:
    """Returns the frequencies of the bins of `fft`, for samples `d` apart.

    >>> fft.fftfreq(4, 0.25)
    array([ 0.,  1., -2., -1.])
    """
    return _frequencies("fftfreq", n, d, xp, device)


def rfftfreq(n: int, d: float = 1.0, *, xp: Any = None, device: Any = None) -> Any:
    """Returns the frequencies of the bins of `rfft`, for samples `d` apart.

    >>> fft.rfftfreq(4, 0.25)
    array([0., 1., 2.])
    """
    return _frequencies("rfftfreq", n, d, xp, device)


def fftshift(x: ArrayLike, axes: Integers = None) -> Array:
    """Moves the bin of 0 Hz to the centre.

    >>> fft.fftshift([0, 1, -1])
    array([-1,  0,  1])
    """
    return np.fft.fftshift(as_array(x), axes)


def ifftshift(x: ArrayLike, axes: Integers = None) -> Array:
    """Undoes `fftshift`.

    >>> fft.ifftshift([-1, 0, 1])
    array([ 0,  1, -1])
    """
    return np.fft.ifftshift(as_array(x), axes)


def _products(primes: tuple[int, ...], limit: int) -> Iterator[int]:
    """Yields each product of powers of the primes, up to the limit."""
    if not primes:
        yield 1
        return
    for product in _products(primes[1:], limit):
        while product <= limit:
            yield product
            product *= primes[0]


def _odd_parts(target: int, real: bool, limit: int) -> Iterator[int]:
    """Checks the target, and yields the odd fast lengths up to the limit. Doubling those gives all the others."""
    if target < 0:
        raise ValueError("Target length must be positive")
    if target > sys.maxsize // 11:
        raise ValueError(f"Target length is too large to perform an FFT: {target}")
    return _products((3, 5) if real else (3, 5, 7, 11), limit)


def next_fast_len(target: int, real: bool = False) -> int:
    """Returns the least length from `target` on that has no prime factor above 11, or with `real`, none above 5.

    These are scipy's answers. `qft.next_fast_length` gives the lengths that suit qft best.

    >>> fft.next_fast_len(1021), fft.next_fast_len(13, real=True)
    (1024, 15)
    """
    n = operator.index(target)
    if n == 0:
        return 0

    def least_from_n(odd: int) -> int:
        doublings = ((n - 1) // odd).bit_length()
        return odd << doublings

    return min(map(least_from_n, _odd_parts(n, real, 2 * n)))


def prev_fast_len(target: int, real: bool = False) -> int:
    """Returns the greatest length up to `target` that has no prime factor above 11, or with `real`, none above 5.

    >>> fft.prev_fast_len(1021)
    1008
    """
    n = operator.index(target)
    if n == 0:
        return 0

    def greatest_up_to_n(odd: int) -> int:
        doublings = (n // odd).bit_length() - 1
        return odd << doublings

    return max(map(greatest_up_to_n, _odd_parts(n, real, n)))
