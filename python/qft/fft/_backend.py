"""qft.fft as a backend of scipy.fft. Only these functions need scipy."""
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from .._workers import get_workers, set_workers
from . import _hankel, _transforms


def serve(method: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    """What qft cannot compute goes to scipy's own backend, which a global one of ours would otherwise hide."""
    import scipy.fft

    ours = getattr(_transforms, method.__name__, None) or getattr(_hankel, method.__name__, None)
    x = args[0] if args else kwargs.get("x")
    if ours is not None and (isinstance(x, np.ndarray) or not hasattr(x, "__dlpack__")):
        workers = scipy.fft.get_workers()
        try:
            if workers <= get_workers():
                return ours(*args, **kwargs)
            with set_workers(workers):
                return ours(*args, **kwargs)
        except NotImplementedError:
            pass
    with scipy.fft.set_backend("scipy", only=True):
        return method(*args, **kwargs)


def set_backend(backend: Any, coerce: bool = False, only: bool = False) -> AbstractContextManager[None]:
    """scipy's function: it chooses what scipy.fft runs on, within a `with` block.

    >>> import scipy.fft
    >>> with fft.set_backend(fft):
    ...     abs(scipy.fft.rfft(np.ones(4)))
    array([4., 0., 0.])
    """
    import scipy.fft

    context: AbstractContextManager[None] = scipy.fft.set_backend(backend, coerce, only)
    return context


def skip_backend(backend: Any) -> AbstractContextManager[None]:
    """scipy's function: scipy.fft passes over that backend, within a `with` block."""
    import scipy.fft

    context: AbstractContextManager[None] = scipy.fft.skip_backend(backend)
    return context


def set_global_backend(backend: Any, coerce: bool = False, only: bool = False, try_last: bool = False) -> None:
    """scipy's function: it chooses what scipy.fft runs on, for good."""
    import scipy.fft

    scipy.fft.set_global_backend(backend, coerce, only, try_last)


def register_backend(backend: Any) -> None:
    """scipy's function: it adds a backend for scipy.fft to try."""
    import scipy.fft

    scipy.fft.register_backend(backend)
