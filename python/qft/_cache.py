"""The package's one cache of plans. A hit takes no lock, and when the cache is full its oldest entries go first."""
import os
import threading
from collections.abc import Callable, Hashable
from typing import Any, Protocol, TypeVar

MOST_BYTES = 256 << 20
MOST_ENTRIES = 256
# Making a long plan takes several times as long as using it. So plans that would take over half of the cache are kept
# apart from it, whatever their size: one for a transform, and one for its inverse.
LARGE_BYTES = MOST_BYTES // 2
MOST_LARGE_ENTRIES = 2
# An entry holds less than this beside its tables and the user's arrays.
OVERHEAD_BYTES = 64 << 10


class HasTables(Protocol):
    @property
    def table_bytes(self) -> int: ...


Value = TypeVar("Value", bound=HasTables)
entries: dict[Hashable, Any] = {}
# The bytes of each entry, from the oldest to the newest.
_ordinary: dict[Hashable, int] = {}
_large: dict[Hashable, int] = {}
_lock = threading.RLock()


def _drop_oldest(sizes: dict[Hashable, int]) -> None:
    oldest = next(iter(sizes))
    entries.pop(oldest, None)
    del sizes[oldest]


def cached(key: Hashable, make: Callable[[], Value], array_bytes: int = 0) -> Value:
    """Returns the key's entry. If it has none, make() gives one.

    `array_bytes` is the memory of the copies of the user's arrays, in the key and in the entry.
    """
    value: Value | None = entries.get(key)
    if value is not None:
        return value
    value = make()
    size = value.table_bytes + array_bytes + OVERHEAD_BYTES
    with _lock:
        (_large if size > LARGE_BYTES else _ordinary)[key] = size
        entries[key] = value
        while len(_large) > MOST_LARGE_ENTRIES:
            _drop_oldest(_large)
        while len(_ordinary) > MOST_ENTRIES or sum(_ordinary.values()) > MOST_BYTES:
            _drop_oldest(_ordinary)
    return value


def clear_cache() -> None:
    """Frees the cached plans.

    >>> qft.clear_cache()
    """
    with _lock:
        entries.clear()
        _ordinary.clear()
        _large.clear()


def _renew_lock() -> None:
    """Gives a forked child a new lock, because a thread that it lacks may hold the old one."""
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew_lock)
