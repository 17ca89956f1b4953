"""Turns what callers pass into arrays that the library can read."""
import math
import operator
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]
DType: TypeAlias = np.dtype[Any]
Value = TypeVar("Value")

_SCALAR_TYPES = int, float, complex, str, bytes, np.generic


def as_array(x: ArrayLike) -> Array:
    """Returns x as a plain numpy array, with no copy where that is possible. It refuses masked values.

    numpy's own conversion drops a mask in silence, be it that of x, of an item of a list, or of a chunk of Dask's.
    """
    if type(x) is np.ndarray:
        return x
    if is_nested(x):
        return np.asarray([as_array(item) for item in x])  # type: ignore[union-attr]
    if hasattr(x, "__dlpack__") and not isinstance(x, np.ndarray):
        return _from_tensor(x)
    array = np.asanyarray(x.compute() if hasattr(x, "__dask_graph__") else x)  # type: ignore[union-attr]
    if type(array) is not np.ndarray and np.any(np.ma.getmask(array)):
        # A NotImplementedError would make scipy's backend hand the call to scipy, which uses the hidden values.
        raise ValueError("the array has masked values, and qft cannot leave them out; "
                         "give them a value first, as with x.filled(0) or x.filled(np.nan)")
    return np.asarray(array)


def is_nested(x: object) -> bool:
    """Tells whether x is a list, or another sequence, that holds more than plain numbers."""
    if not isinstance(x, Sequence) or isinstance(x, str | bytes | memoryview):
        return False
    return not all(issubclass(item_type, _SCALAR_TYPES) for item_type in set(map(type, x)))


def _from_tensor(tensor: Any) -> Array:
    """Views a tensor's memory through DLPack."""
    if hasattr(tensor, "resolve_neg"):  # a view of torch's may carry a sign or a conjugation, which DLPack cannot
        tensor = tensor.resolve_neg().resolve_conj()
    return np.from_dlpack(tensor)


def is_wide(dtype: DType) -> bool:
    """Whether scipy.fft would take it in double."""
    if dtype.kind not in "fc":
        return True
    scalar_bytes = dtype.itemsize // (2 if dtype.kind == "c" else 1)
    if scalar_bytes > 8:
        raise NotImplementedError(f"qft computes in float32 and float64, and not in {dtype.name}; convert the array")
    return scalar_bytes == 8


def floating(wide: bool, is_complex: bool = False) -> DType:
    return np.dtype("fdFD"[wide + 2 * is_complex])


def real_type(dtype: DTypeLike) -> DType:
    if np.dtype(dtype) not in (np.float32, np.float64):
        raise ValueError(f"dtype is {np.dtype(dtype)}; use float32 or float64")
    return np.dtype(dtype)


def as_real(x: ArrayLike) -> Array:
    x = as_array(x)
    if x.dtype.kind == "c":
        raise TypeError("the samples must be real")
    return x


def readable(x: Array, dtype: DType) -> Array:
    """x itself, unless its type or strides need a copy."""
    whole_steps = all(n < 2 or (step != 0 and step % x.itemsize == 0) for n, step in zip(x.shape, x.strides))
    return x if x.dtype == dtype and x.flags.aligned and whole_steps else np.array(x, dtype, order="C")


def dense(x: Array, dtype: DTypeLike) -> Array:
    return np.require(x, dtype, ["C", "A"])


def as_channels(x: Array, dtype: DType) -> Array:
    """[channel][sample], from an array with time along its last axis."""
    if x.ndim == 0:
        raise ValueError("the signal is a scalar; it needs an axis of time")
    return readable(x.reshape(math.prod(x.shape[:-1]), x.shape[-1]), dtype)


def require_time_last(x: Array) -> None:
    if x.ndim >= 2 and x.shape[-1] <= 8 and x.shape[-2] > 64:
        raise ValueError(f"the samples have shape {x.shape}; time must be the last axis, so transpose them")


def count(name: str, value: int) -> int:
    if operator.index(value) < 0:
        raise ValueError(f"{name} is {value}; it cannot be negative")
    return operator.index(value)


def choose(name: str, value: object, choices: Mapping[Any, Value]) -> Value:
    try:
        return choices[value]
    except (KeyError, TypeError):
        raise ValueError(f"Invalid {name} value {value!r}, should be one of {', '.join(map(repr, choices))}") from None


def numbered(*names: object) -> dict[object, int]:
    return {name: number for number, name in enumerate(names)}
