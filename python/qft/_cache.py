"""The one cache of plans. A hit takes no lock, and the oldest entries go first."""
import os
import threading
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

from . import _core

MOST_BYTES = 256 << 20
MOST_ENTRIES = 256

Value = TypeVar("Value")
entries: dict[Hashable, Any] = {}
_bytes: dict[Hashable, int] = {}
_lock = threading.RLock()


def table_bytes(lengths: Iterable[int], wide: bool) -> int:
    """More than a plan of these lengths holds. Fast lengths need no chirp."""
    scalars = (n * (8 if n <= _core.MAX_LENGTH and _core.next_fast_length(n) == n else 32) for n in lengths)
    return sum((64 << 10) + count * (8 if wide else 4) for count in scalars)


def cached(key: Hashable, make: Callable[[], Value], size: int) -> Value:
    value: Value | None = entries.get(key)
    if value is not None:
        return value
    value = make()
    with _lock:
        if size <= MOST_BYTES:
            _bytes[key], entries[key] = size, value
        while len(_bytes) > MOST_ENTRIES or sum(_bytes.values()) > MOST_BYTES:
            oldest = next(iter(_bytes))
            entries.pop(oldest, None)
            del _bytes[oldest]
    return value


def clear_cache() -> None:
    """Frees the cached plans.

    >>> qft.clear_cache()
    """
    with _lock:
        entries.clear()
        _bytes.clear()


def _renew_lock() -> None:
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)
