"""Streams one file through the features, and writes them as a .npy array of [channel][frame][value].

Only one block of the file is in memory at a time. The array has each channel's frames in a row, and their number is
known only at the end, so each channel is first collected in a draft of its own.
"""
import contextlib
import shutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Array, as_real, require_time_last
from ..._features import Features, FeatureStream
from .._resampling import resampled
from .._sound import Reader, Recording
from ._drafts import Drafts


@dataclass(frozen=True)
class Recipe:
    """The arguments of `Features` for each file."""

    preset: str | None
    rate: float | None  # None leaves each file at its own rate
    options: dict[str, Any]
    needs_peaks: bool  # whether the option `range` is in use, which counts down from each channel's peak

    def settings(self) -> dict[str, Any]:
        """Returns the recipe as qft-features.json lists it."""
        return {"preset": self.preset, "sample_rate": self.rate, "options": self.options}


def _as_block(samples: ArrayLike) -> Array:
    block = np.atleast_2d(as_real(samples))
    require_time_last(block)
    return block


def _is_one_block(samples: object) -> bool:
    """Tells an array of any library from a series of blocks. A loop over it would take its channels for blocks."""
    if isinstance(samples, np.ndarray):
        return True
    is_array = hasattr(samples, "__array__") or hasattr(samples, "__dlpack__")
    return is_array and getattr(samples, "ndim", None) != 3  # which is [block][channel][sample]


class _Pass:
    """One reading of a file. It yields the frames that each block completes, as one array for each channel."""

    def __init__(self, recipe: Recipe, reader: Reader, source: Path, peaks: list[float]) -> None:
        self._rate, self._given = reader(source)
        self._extractor = Features(recipe.rate or self._rate, recipe.preset, **recipe.options)
        self._peaks = peaks
        self._streams: list[FeatureStream] = []

    def _blocks(self) -> Iterable[Array]:
        given = [self._given] if _is_one_block(self._given) else self._given
        blocks = map(_as_block, given)  # type: ignore[arg-type]
        if self._rate == self._extractor.sample_rate:
            return blocks
        return resampled(blocks, self._rate, self._extractor.sample_rate)

    def __iter__(self) -> Iterator[list[Array]]:
        for block in self._blocks():
            if not self._streams:
                self._streams = [self._extractor.stream(block.dtype) for _ in block]
                for stream, peak in zip(self._streams, self._peaks):
                    stream.set_peak(peak)
            if len(block) != len(self._streams):
                raise ValueError(f"the reader gave a block of {len(block)} channels after one of {len(self._streams)}")
            yield [stream.push(row) for stream, row in zip(self._streams, block)]
        if not self._streams:
            raise ValueError("the reader gave no block")
        yield [stream.finish() for stream in self._streams]

    def peaks(self) -> list[float]:
        """Returns the highest level in each channel, once the file has been read."""
        return [stream.peak for stream in self._streams]

    def notes(self) -> list[str]:
        """Returns what the default reader has made good, once the file has been read."""
        return self._given.notes if isinstance(self._given, Recording) else []


def _find_peaks(recipe: Recipe, reader: Reader, source: Path, drafts: Drafts) -> list[float]:
    reading = _Pass(recipe, reader, source, peaks=[])
    for _ in reading:
        drafts.require_running()
    return reading.peaks()


def write_array(recipe: Recipe, source: Path, drafts: Drafts, file: IO[bytes], reader: Reader) -> list[str]:
    """Writes the source's features to the file, and returns the reader's notes. A failed reading writes nothing."""
    peaks = _find_peaks(recipe, reader, source, drafts) if recipe.needs_peaks else []
    reading = _Pass(recipe, reader, source, peaks)
    with contextlib.ExitStack() as stack:
        planes: list[IO[bytes]] = []
        frame_count = 0
        for frames_by_channel in reading:
            drafts.require_running()
            if not planes:
                planes = [stack.enter_context(drafts.new())[1] for _ in frames_by_channel]
            for plane, frames in zip(planes, frames_by_channel):
                plane.write(frames.tobytes())
            frame_count += len(frames)

        shape = len(planes), frame_count, frames.shape[1]
        header = {"descr": frames.dtype.str, "fortran_order": False, "shape": shape}
        np.lib.format.write_array_header_1_0(file, header)  # type: ignore[no-untyped-call, unused-ignore]
        for plane in planes:
            plane.seek(0)
            shutil.copyfileobj(plane, file)
    return reading.notes()
