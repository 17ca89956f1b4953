"""Decides how many threads a call uses, from its argument `workers` or the default that `set_workers` sets."""
import contextlib
import operator
import os
import threading
from collections.abc import Iterator

# Each call starts its own threads, and a thread needs this many values to repay its start.
VALUES_PER_THREAD = 1 << 18


class _Default(threading.local):
    workers = 1


_default = _Default()


def count_workers(workers: int | None) -> int:
    """Returns the most threads that the argument allows. None is the default, and -1 is every core."""
    if workers is None:
        return _default.workers
    workers, cores = operator.index(workers), os.cpu_count() or 1
    if workers == 0:
        raise ValueError("workers must not be zero")
    if workers < -cores:
        raise ValueError(f"workers value out of range; got {workers}, must not be less than {-cores}")
    return workers if workers > 0 else cores + 1 + workers


def threads_for(values: int, workers: int | None) -> int:
    """Returns the threads that are worth starting for a call on that many values."""
    return max(min(count_workers(workers), values // VALUES_PER_THREAD), 1)


def get_workers() -> int:
    """Returns the default number of threads for this thread's calls.

    >>> fft.get_workers()
    1
    """
    return _default.workers


@contextlib.contextmanager
def set_workers(workers: int) -> Iterator[None]:
    """Sets the default number of threads for all of qft, within a `with` block. -1 is every core.

    >>> with fft.set_workers(4):
    ...     fft.get_workers()
    4
    """
    before, _default.workers = _default.workers, count_workers(workers)
    try:
        yield
    finally:
        _default.workers = before
