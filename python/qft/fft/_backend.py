"""Makes qft.fft a backend of scipy.fft. These functions need scipy, and the rest of qft.fft does not."""
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from .._workers import get_workers, set_workers
from . import _hankel, _transforms


def serve(method: Callable[..., Any], args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    """Computes one call of scipy.fft. It is the backend's __ua_function__.

    A call that qft cannot compute is handed to scipy's own backend. Returning NotImplemented would not do that when
    qft is the global backend, because it has then taken the place of scipy's.
    """
    import scipy.fft

    ours = getattr(_transforms, method.__name__, None) or getattr(_hankel, method.__name__, None)
    x = args[0] if args else kwargs.get("x")
    is_tensor = hasattr(x, "__dlpack__") and not isinstance(x, np.ndarray)  # scipy may answer it with a tensor
    if ours is not None and not is_tensor:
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
    """Calls scipy's function of this name, which chooses what scipy.fft runs on within a `with` block.

    >>> import scipy.fft
    >>> with fft.set_backend(fft):
    ...     abs(scipy.fft.rfft(np.ones(4)))
    array([4., 0., 0.])
    """
    import scipy.fft

    context: AbstractContextManager[None] = scipy.fft.set_backend(backend, coerce, only)
    return context


def skip_backend(backend: Any) -> AbstractContextManager[None]:
    """Calls scipy's function of this name, which makes scipy.fft pass over a backend within a `with` block."""
    import scipy.fft

    context: AbstractContextManager[None] = scipy.fft.skip_backend(backend)
    return context


def set_global_backend(backend: Any, coerce: bool = False, only: bool = False, try_last: bool = False) -> None:
    """Calls scipy's function of this name, which chooses what scipy.fft runs on for the rest of the program."""
    import scipy.fft

    scipy.fft.set_global_backend(backend, coerce, only, try_last)


def register_backend(backend: Any) -> None:
    """Calls scipy's function of this name, which adds a backend for scipy.fft to try."""
    import scipy.fft

    scipy.fft.register_backend(backend)
