"""Changes the sample rate of a stream of blocks, with the package soxr."""
from collections.abc import Iterable, Iterator

import numpy as np

from .._arrays import Array


def resampled(blocks: Iterable[Array], source_rate: float, target_rate: float) -> Iterator[Array]:
    """Yields the blocks at the target rate, and then what is left in the filter. A block is [channel][sample]."""
    import soxr

    stream, block = None, None
    for block in blocks:
        if stream is None:
            stream = soxr.ResampleStream(source_rate, target_rate, len(block), block.dtype)
        yield stream.resample_chunk(np.ascontiguousarray(block.T)).T
    if stream is not None and block is not None:
        yield stream.resample_chunk(np.empty((0, len(block)), block.dtype), last=True).T
