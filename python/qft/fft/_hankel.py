"""The fast Hankel transform of A. J. S. Hamilton, MNRAS 312 (2000), 257, appendix B.

On a logarithmic grid it is a convolution, whose kernel has the spectrum
U(x) = 2^x Γ((μ + 1 + x) / 2) / Γ((μ + 1 - x) / 2).
"""
import math
import warnings

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, as_array
from ._transforms import irfft, rfft

# The coefficients of Stirling's series for ln Γ(z), which is exact to a double once the real part of z reaches 12.
_STIRLING = 1 / 156, -691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12


def _log_gamma(re: float, im: Array) -> Array:
    """Returns ln Γ(re + i im) - ln(2 π) / 2, up to a multiple of 2 π i. The constant cancels in a ratio of two."""
    z = re + 1j * im
    steps = max(math.ceil(12 - re), 0)
    recurrence = sum(np.log(z + k) for k in range(steps))
    z = z + steps
    result: Array = (z - 0.5) * np.log(z) - z + np.polyval(_STIRLING, z ** -2) / z - recurrence
    return result


def _log_kernel(mu: float, bias: float, offset: float, omega: Array) -> Array:
    """Returns the logarithm of the kernel's spectrum, which is U(bias + i omega) exp(-i omega offset)."""
    ratio = _log_gamma((mu + 1 + bias) / 2, omega / 2) - _log_gamma((mu + 1 - bias) / 2, -omega / 2)
    result: Array = ratio + (bias + 1j * omega) * math.log(2) - 1j * omega * offset
    return result


def _kernel_at_dc(mu: float, bias: float) -> float:
    """Returns U(bias), in which the Γ above the line, the one below it, or both may have a pole."""
    above, below = (mu + 1 + bias) / 2, (mu + 1 - bias) / 2
    poles = [value <= 0 and value == round(value) for value in (above, below)]
    if all(poles):  # the limit is the ratio of the residues
        return float(2 ** bias * (-1) ** round(bias) * math.exp(math.lgamma(1 - below) - math.lgamma(1 - above)))
    if any(poles):
        return math.inf if poles[0] else 0
    return float(np.exp(_log_kernel(mu, bias, 0, np.zeros(1))).real[0])


def _bin_factors(n: int, dln: float, mu: float, offset: float, bias: float, inverse: bool) -> Array:
    """Returns what each bin of the samples' spectrum is multiplied by."""
    omega = 2 * np.pi / (n * dln) * np.arange(1, n // 2 + 1)
    kernel = np.exp(_log_kernel(mu, bias, offset, omega))
    if n % 2 == 0:  # the bin at Nyquist must stay real
        kernel.imag[-1] = 0
    dc = _kernel_at_dc(mu, bias)
    if inverse:
        if dc == 0:
            warnings.warn("singular inverse transform; consider changing the bias", stacklevel=4)
            dc = math.inf
        return np.concatenate([[1 / dc], 1 / kernel.conj()])
    if dc == math.inf:
        warnings.warn("singular transform; consider changing the bias", stacklevel=4)
        dc = 0
    return np.concatenate([[dc], kernel])


def _hankel(x: Array, dln: float, mu: float, offset: float, bias: float, inverse: bool) -> Array:
    """Convolves with the kernel. A bias weights the samples by a power of r before that, and the result after it."""
    n = x.shape[-1]
    factors = _bin_factors(n, dln, mu, offset, bias, inverse)
    power = bias if inverse else -bias
    log_weights = power * dln * (np.arange(n) - (n - 1) / 2)
    bins = rfft(x * np.exp(log_weights) if bias else x)
    bins *= factors
    out = irfft(bins, n)[..., ::-1]
    return out * np.exp(log_weights + power * offset) if bias else out


def fht(a: ArrayLike, dln: float, mu: float, offset: float = 0.0, bias: float = 0.0) -> Array:
    """Computes the Hankel transform of order `mu` along the last axis. The samples lie `dln` apart in ln r.

    >>> fft.fht(np.ones(4), 0.1, 0)
    array([1., 1., 1., 1.])
    """
    return _hankel(as_array(a), dln, mu, offset, bias, False)


def ifht(A: ArrayLike, dln: float, mu: float, offset: float = 0.0, bias: float = 0.0) -> Array:
    """Computes the inverse of `fht`.

    >>> fft.ifht(fft.fht([1, 2, 3], 0.1, 0), 0.1, 0)
    array([1., 2., 3.])
    """
    return _hankel(as_array(A), dln, mu, offset, bias, True)


def fhtoffset(dln: float, mu: float, initial: float = 0.0, bias: float = 0.0) -> float:
    """Returns the offset nearest to `initial` at which `fht` rings least, because its kernel is real at Nyquist.

    >>> round(fft.fhtoffset(0.1, 0), 4)
    0.0475
    """
    half_turns = float(_log_kernel(mu, bias, initial, np.array([np.pi / dln])).imag[0]) / math.pi
    return initial + (half_turns - round(half_turns)) * dln
