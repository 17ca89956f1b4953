"""Estimates of what a transform costs: in memory, for the cache of plans, and in work, to tell the long calls."""
import functools
from collections.abc import Iterable

from . import _core

# A length that is not fast, or an algorithm that is chosen by name, takes up to about this many times the work.
SLOW_FACTOR = 8
# Computing a plan's tables takes about as long as this many transforms.
PLANNING_FACTOR = 8

# A plan holds at most this many scalars for each sample. A length that is not fast may need a chirp and its spectrum.
_FAST_SCALARS, _SLOW_SCALARS = 8, 32
_BYTES_OF_ANY_PLAN = 64 << 10


@functools.lru_cache(maxsize=1024)
def _is_fast(n: int) -> bool:
    return n <= _core.MAX_LENGTH and _core.next_fast_length(n) == n


def table_bytes(lengths: Iterable[int], wide: bool) -> int:
    """Returns an upper bound on the memory of a plan for these lengths."""
    scalar_bytes = 8 if wide else 4
    return sum(_BYTES_OF_ANY_PLAN + n * (_FAST_SCALARS if _is_fast(n) else _SLOW_SCALARS) * scalar_bytes
               for n in lengths)


def work_per_value(n: int) -> int:
    """Returns the work that each value of a transform of length n takes. In a fast transform, that is 1."""
    return 1 if _is_fast(n) else SLOW_FACTOR


def transform_work(n: int) -> int:
    """Returns the work that one transform of length n takes."""
    return n * work_per_value(n)
