"""The package's one cache of plans. A hit takes no lock, and when the cache is full its oldest entries go first."""
import os
import threading
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

MOST_BYTES = 256 << 20
MOST_ENTRIES = 256

Value = TypeVar("Value")
entries: dict[Hashable, Any] = {}
_bytes: dict[Hashable, int] = {}
_lock = threading.RLock()


def cached(key: Hashable, make: Callable[[], Value], size: int) -> Value:
    """Returns the key's entry. If it has none, make() gives one, which is kept if its size in bytes allows that."""
    value: Value | None = entries.get(key)
    if value is not None:
        return value
    value = make()
    with _lock:
        if size <= MOST_BYTES:
            _bytes[key] = size
            entries[key] = value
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
    """Gives a forked child a new lock, because a thread that it lacks may hold the old one."""
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)
