"""Checks of the arguments that are not arrays: counts, names from a list, and types."""
import operator
from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike

from ._arrays import DType

Value = TypeVar("Value")


def count(name: str, value: int) -> int:
    """Returns the argument of that name as an int, which must not be negative."""
    if operator.index(value) < 0:
        raise ValueError(f"{name} is {value}; it cannot be negative")
    return operator.index(value)


def choose(name: str, value: object, choices: Mapping[Any, Value]) -> Value:
    """Looks up the argument of that name. If it is none of the choices, the error lists them."""
    try:
        return choices[value]
    except (KeyError, TypeError):
        raise ValueError(f"Invalid {name} value {value!r}, should be one of {', '.join(map(repr, choices))}") from None


def numbered(*names: object) -> dict[object, int]:
    """Makes choices that stand for the values of one of the library's enums, which count from 0."""
    return {name: number for number, name in enumerate(names)}


def real_type(dtype: DTypeLike) -> DType:
    """Returns the argument `dtype` as a numpy type, which must be float32 or float64."""
    if np.dtype(dtype) not in (np.float32, np.float64):
        raise ValueError(f"dtype is {np.dtype(dtype)}; use float32 or float64")
    return np.dtype(dtype)


def floating_type(dtype: DTypeLike) -> DType:
    """Does what `real_type` does, and takes complex64 and complex128 too."""
    if np.dtype(dtype) not in (np.float32, np.float64, np.complex64, np.complex128):
        raise ValueError(f"dtype is {np.dtype(dtype)}; use float32 or float64, or complex64 or complex128")
    return np.dtype(dtype)
