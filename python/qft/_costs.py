"""Estimates of the work that a transform takes, to tell the long calls."""
import functools

from . import _core

# A length that is not fast, or an algorithm that is chosen by name, takes up to about this many times the work.
SLOW_FACTOR = 8
# Computing a plan's tables takes about as long as this many transforms.
PLANNING_FACTOR = 8


@functools.lru_cache(maxsize=1024)
def _is_fast(n: int) -> bool:
    return n <= _core.MAX_LENGTH and _core.next_fast_length(n) == n


def work_per_value(n: int) -> int:
    """Returns the work that each value of a transform of length n takes. In a fast transform, that is 1."""
    return 1 if _is_fast(n) else SLOW_FACTOR


def transform_work(n: int) -> int:
    """Returns the work that one transform of length n takes."""
    return n * work_per_value(n)
