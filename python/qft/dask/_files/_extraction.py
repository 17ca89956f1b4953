"""Streams one file through the features, and writes them as a .npy array of [channel][frame][value].

Only one block of the file is in memory at a time. The array has each channel's frames in a row, and their number is
known only at the end, so each channel is first collected in a draft of its own. Options that pad or cut a clip to a
fixed length are the exception: the samples that they use are taken at once.
"""
import contextlib
import shutil
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import ArrayLike

from ..._arrays import Array, as_real, require_time_last
from ..._feature_options import samples_in_use
from ..._features import Features, FeatureStream
from .._foreknowledge import Foreknowledge, Streamer
from .._resampling import resampled
from .._sound import Reader, Recording
from ._drafts import Drafts


@dataclass(frozen=True)
class Recipe:
    """The arguments of `Features` for each file."""

    preset: str | None
    rate: float | None  # None leaves each file at its own rate
    options: dict[str, Any]

    def settings(self) -> dict[str, Any]:
        """Returns the recipe as qft-features.json lists it."""
        return {"preset": self.preset, "sample_rate": self.rate, "options": self.options}


def _as_block(samples: ArrayLike) -> Array:
    block = np.atleast_2d(as_real(samples))
    require_time_last(block.shape)
    return block


def _is_one_block(samples: object) -> bool:
    """Tells an array of any library from a series of blocks. A loop over it would take its channels for blocks."""
    if isinstance(samples, np.ndarray):
        return True
    is_array = hasattr(samples, "__array__") or hasattr(samples, "__dlpack__")
    return is_array and getattr(samples, "ndim", None) != 3  # which is [block][channel][sample]


class _Reading:
    """One reading of a file, which yields its blocks at the rate of the features."""

    def __init__(self, recipe: Recipe, reader: Reader, source: Path, drafts: Drafts) -> None:
        self._rate, self._given = reader(source)
        self._drafts = drafts
        self.extractor = Features(recipe.rate or self._rate, recipe.preset, **recipe.options)

    def __iter__(self) -> Iterator[Array]:
        given = [self._given] if _is_one_block(self._given) else self._given
        blocks: Iterator[Array] = map(_as_block, given)  # type: ignore[arg-type]
        if self._rate != self.extractor.sample_rate:
            blocks = resampled(blocks, self._rate, self.extractor.sample_rate)
        channels = None
        for block in blocks:
            self._drafts.require_running()
            if channels not in (None, len(block)):
                raise ValueError(f"the reader gave a block of {len(block)} channels after one of {channels}")
            channels = len(block)
            yield block
        if channels is None:
            raise ValueError("the reader gave no block")

    def notes(self) -> list[str]:
        """Returns what the default reader has made good, once the file has been read."""
        return self._given.notes if isinstance(self._given, Recording) else []


class _Pass:
    """Takes a reading through a stream for each channel. It yields the frames that each block completes."""

    def __init__(self, reading: _Reading, streamer: Streamer, known: list[Foreknowledge]) -> None:
        self._reading, self._streamer, self._known = reading, streamer, known
        self._streams: list[FeatureStream] = []

    def __iter__(self) -> Iterator[list[Array]]:
        for block in self._reading:
            if not self._streams:
                self._known = self._known or [Foreknowledge()] * len(block)
                self._streams = [self._streamer.stream(block.dtype, known) for known in self._known]
            yield [stream.push(row) for stream, row in zip(self._streams, block, strict=True)]
        yield [stream.finish() for stream in self._streams]

    def find_peaks(self) -> list[Foreknowledge]:
        """Reads the file, and returns each channel's peak."""
        self._read_through()
        return [Foreknowledge(stream.peak) for stream in self._streams]

    def find_statistics(self) -> list[Foreknowledge]:
        """Reads the file, and adds each channel's statistics to what is known."""
        self._read_through()
        return [replace(known, statistics=stream.statistics()) for known, stream in zip(self._known, self._streams)]

    def _read_through(self) -> None:
        for _ in self:
            pass


def _write_fixed_length(reading: _Reading, file: IO[bytes]) -> list[str]:
    """Writes features that pad or cut a clip, in the shape that they have. It tells if sound is left out."""
    extractor = reading.extractor
    used, length = samples_in_use(extractor._fields), 0
    kept: list[Array] = []
    for block in reading:
        if length < used:
            kept.append(block[:, :used - length].copy())
        length += block.shape[-1]
    extractor._require_not_long(length)
    np.save(file, extractor(np.concatenate(kept, -1, casting="equiv"), workers=1))
    if length <= used:
        return reading.notes()
    return [*reading.notes(), f"the features take only its first {used / extractor.sample_rate:.3g} s"]


def _write_frames(last_pass: _Pass, copies: int, drafts: Drafts, file: IO[bytes]) -> None:
    """Unless `copies` is 0, the array has an axis after the channels with that many copies of each."""
    with contextlib.ExitStack() as stack:
        planes: list[IO[bytes]] = []
        frame_count = 0
        for frames_by_channel in last_pass:
            if not planes:
                planes = [stack.enter_context(drafts.new())[1] for _ in frames_by_channel]
            for plane, frames in zip(planes, frames_by_channel):
                plane.write(frames.tobytes())
            frame_count += len(frames)

        shape = len(planes), *([copies] if copies else []), frame_count, frames.shape[1]
        header = {"descr": frames.dtype.str, "fortran_order": False, "shape": shape}
        np.lib.format.write_array_header_1_0(file, header)  # type: ignore[no-untyped-call, unused-ignore]
        for plane in planes:
            for _ in range(copies or 1):
                plane.seek(0)
                shutil.copyfileobj(plane, file)


def write_array(recipe: Recipe, source: Path, drafts: Drafts, file: IO[bytes], reader: Reader) -> list[str]:
    """Writes the source's features to the file, and returns the reader's notes. A failed reading writes nothing."""
    reading = _Reading(recipe, reader, source, drafts)
    if samples_in_use(reading.extractor._fields) != 0:
        return _write_fixed_length(reading, file)
    streamer = Streamer(reading.extractor)
    known: list[Foreknowledge] = []
    if streamer.needs_peak:
        known = _Pass(reading, streamer, known).find_peaks()
        reading = _Reading(recipe, reader, source, drafts)
    if streamer.needs_statistics:
        known = _Pass(reading, streamer, known).find_statistics()
        reading = _Reading(recipe, reader, source, drafts)
    _write_frames(_Pass(reading, streamer, known), reading.extractor._copies, drafts, file)
    return reading.notes()
