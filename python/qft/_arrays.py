"""Turns what callers pass into arrays that the library can read. Every array enters the package through `as_array`.

Throughout the package, `wide` tells whether a computation is in double precision.
"""
import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Array: TypeAlias = NDArray[Any]
DType: TypeAlias = np.dtype[Any]

_SCALAR_TYPES = int, float, complex, str, bytes, np.generic
_FLOATING_TYPES: dict[tuple[bool, bool], DType] = {
    (False, False): np.dtype(np.float32), (False, True): np.dtype(np.complex64),
    (True, False): np.dtype(np.float64), (True, True): np.dtype(np.complex128)}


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


def as_real(x: ArrayLike) -> Array:
    """Does what `as_array` does, and refuses complex values."""
    x = as_array(x)
    if x.dtype.kind == "c":
        raise TypeError("the samples must be real")
    return x


def as_numbers(x: ArrayLike) -> Array:
    """Does what `as_array` does, and refuses text, dates and Python's objects."""
    x = as_array(x)
    if x.dtype.kind not in "biufc":
        raise TypeError(f"the values have the type {x.dtype}; they must be numbers")
    return x


def is_wide(dtype: DType) -> bool:
    """Tells whether scipy.fft would transform values of this type in double precision."""
    if dtype.kind not in "fc":
        return True
    scalar_bytes = dtype.itemsize // (2 if dtype.kind == "c" else 1)
    if scalar_bytes > 8:
        raise NotImplementedError(f"qft computes in float32 and float64, and not in {dtype.name}; convert the array")
    return scalar_bytes == 8


def floating(wide: bool, is_complex: bool = False) -> DType:
    """Returns the real or complex type of that precision."""
    return _FLOATING_TYPES[wide, is_complex]


def readable(x: Array, dtype: DType) -> Array:
    """Returns x itself if the library can read it as that type where it lies, and otherwise a copy."""
    whole_steps = all(n < 2 or (step != 0 and step % x.itemsize == 0) for n, step in zip(x.shape, x.strides))
    if x.dtype == dtype and x.flags.aligned and whole_steps:
        return x
    return np.array(x, dtype, order="C")


def dense(x: Array, dtype: DTypeLike) -> Array:
    """Returns x itself if it has that type and is aligned and contiguous, and otherwise a copy that is."""
    return np.require(x, dtype, ["C", "A"])


def fitted(x: Array, shape: Sequence[int], dtype: DType) -> Array:
    """Returns a contiguous copy of x, which is cut or padded with zeros to that shape."""
    if list(x.shape) == list(shape):
        return x.astype(dtype, order="C")
    common = tuple(slice(min(have, need)) for have, need in zip(x.shape, shape))
    copy = np.zeros(shape, dtype)
    copy[common] = x[common]
    return copy


def as_channels(x: Array, dtype: DType) -> Array:
    """Turns an array with time along its last axis into a readable one of [channel][sample]."""
    if x.ndim == 0:
        raise ValueError("the signal is a scalar; it needs an axis of time")
    return readable(x.reshape(math.prod(x.shape[:-1]), x.shape[-1]), dtype)


def require_time_last(shape: tuple[int, ...]) -> None:
    """Refuses a shape that looks like [sample][channel], which is how most readers of sound files give it."""
    if len(shape) >= 2 and shape[-1] <= 8 and shape[-2] > 64:
        raise ValueError(f"the samples have shape {shape}; time must be the last axis, so transpose them")
