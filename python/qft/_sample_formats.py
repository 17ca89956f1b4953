"""The values of qft_sample_format, and the numpy types that they stand for."""
from collections.abc import Mapping

from ._arrays import DType

FLOAT_FORMAT = 0
# Integers are found by numpy's code for their type, less its byte order.
REAL_INTEGERS = {"i2": 1, "i4": 2}
IQ_INTEGERS = REAL_INTEGERS | {"i1": 3, "u1": 4}


def format_of(given: DType, floating_kind: str, integers: Mapping[str, int], accepted: str) -> int:
    """Returns the format of samples that are floating point of that kind, or one of those integers."""
    if given.kind == floating_kind:
        return FLOAT_FORMAT
    if given.str[1:] not in integers:
        raise TypeError(f"the samples are {given}; use {accepted}")
    return integers[given.str[1:]]
