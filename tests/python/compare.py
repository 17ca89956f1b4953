import numpy as np


def assert_same(actual, expected, roundoffs=40):
    """In shape and type, and in value to some roundoffs of the largest."""
    if isinstance(expected, tuple):
        for pair in zip(actual, expected, strict=True):
            assert_same(*pair, roundoffs)
        return
    assert (actual.shape, actual.dtype) == (expected.shape, expected.dtype)
    limit = roundoffs * np.finfo(expected.dtype).eps * np.abs(expected).max(initial=0)
    assert np.abs(actual - expected).max(initial=0) <= limit


def noise(rng, shape, dtype=float):
    x = 40 * rng.normal(size=shape)
    return (x + 40j * rng.normal(size=shape) if np.dtype(dtype).kind == "c" else x).astype(dtype)
