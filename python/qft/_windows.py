"""Windows, as scipy.signal takes them: a name, a name with its parameters, a Kaiser window's beta, or the values."""
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, as_real, dense

Window: TypeAlias = str | tuple[Any, ...] | float | ArrayLike

_NAMES_WITH_A_PARAMETER = "kaiser", "gaussian", "tukey"


def is_named(window: Window) -> bool:
    """Tells whether the window is described, rather than given as values."""
    return isinstance(window, str | tuple | float | int)


def name_and_parameters(window: Window) -> tuple[Any, ...]:
    """Returns a named window as a tuple, which starts with its name."""
    return window if isinstance(window, tuple) else (window,)


def window_values(window: Window, n: int, *, symmetric: bool = False) -> Array:
    """Returns the window's n values. A named one is periodic, and comes from scipy if the library lacks it.

    `symmetric` applies to those from scipy. The library makes its own windows symmetric itself.
    """
    if not is_named(window):
        values = dense(as_real(window), float)
        if values.shape != (n,):
            raise ValueError(f"the window has shape {values.shape}; it must be 1-D, with {n} values")
        return values
    if not 1 <= n <= _core.MAX_LENGTH:
        raise ValueError(f"a frame of {n} samples is out of range; use 1 to {_core.MAX_LENGTH}")
    name, *parameters = name_and_parameters(window)
    name = str(name).removesuffix("_periodic")
    parameter_count = 1 if name in _NAMES_WITH_A_PARAMETER else 0
    if name in _core.WINDOWS and len(parameters) == parameter_count:
        if name == "tukey":  # beyond its range, scipy gives the window at that end: Hann's, or the boxcar
            parameters = [np.clip(parameters[0], 0, 1)]
        description = ":".join([name, *(repr(float(value)) for value in parameters)])
        values = np.empty(n)
        _core.window_values(description, values)
        return values
    try:
        from scipy.signal import get_window
    except ImportError:
        raise ValueError(f"window {window!r} needs scipy; qft has {', '.join(_core.WINDOWS)}") from None
    return dense(get_window(window, n, fftbins=not symmetric), float)
