"""Reads recordings in blocks. libsndfile gives a part of many damaged files in silence, so they are checked here."""
import os
import struct
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import IO

import numpy as np

from .._arrays import Array

BLOCK_VALUES = 1 << 18
PLACEHOLDER_BYTES = 0x7E000000  # a writer to a pipe states this size or more
TAG_BYTES = 4096  # may follow a file's chunks


def _check_chunks(file: IO[bytes], size: int) -> None:
    """Of a WAV, RF64 or AIFF."""
    head = file.read(28)
    layout, at = {b"RF64": ("<Q", 20), b"RIFF": ("<I", 4)}.get(head[:4], (">I", 4))
    stated = struct.unpack_from(layout, head, at)[0] + 8
    if stated > size + 1 and (at == 20 or stated < PLACEHOLDER_BYTES or size > PLACEHOLDER_BYTES):
        raise ValueError(f"it is cut short: its header states {stated} bytes, and it has {size}")
    if stated + TAG_BYTES < size:
        raise ValueError(f"its header covers only {stated} of its {size} bytes")


def _check_pages(file: IO[bytes], size: int) -> None:
    """Of an Ogg, whose last page must be the first to end a stream."""
    ended = False
    while not ended and len(head := file.read(27)) == 27 and head[:4] == b"OggS":
        ended = bool(head[5] & 4)
        file.seek(sum(file.read(head[26])), os.SEEK_CUR)
    if not ended or file.tell() > size:
        raise ValueError("it is damaged or cut short")
    if file.read(4) == b"OggS":
        raise ValueError("it holds several Ogg streams")


def read_sound(path: Path) -> tuple[float, Iterator[Array]]:
    import soundfile

    sound = soundfile.SoundFile(os.fsencode(path) if os.name == "posix" else path)
    if sound.format not in ("WAV", "WAVEX", "RF64", "AIFF", "FLAC", "OGG"):
        raise ValueError(f"its format is {sound.format}; convert it to WAV, AIFF, FLAC or Ogg, or pass a reader")
    if sound.format != "FLAC":
        with open(path, "rb") as file:
            (_check_pages if sound.format == "OGG" else _check_chunks)(file, path.stat().st_size)
    if sound.frames == 0:
        raise ValueError("its header states no samples")

    def blocks() -> Iterator[Array]:
        step = BLOCK_VALUES // sound.channels + 1
        with sound:
            for first in range(0, sound.frames, step):
                block = sound.read(step, "float32", always_2d=True)
                if len(block) != min(step, sound.frames - first):
                    raise ValueError(f"it is damaged: {first + len(block)} of {sound.frames} samples can be read")
                yield block.T

    return sound.samplerate, blocks()


def resampled(blocks: Iterable[Array], source: float, target: float) -> Iterator[Array]:
    import soxr

    stream, last = None, None
    for last in blocks:
        stream = stream or soxr.ResampleStream(source, target, len(last), last.dtype)
        yield stream.resample_chunk(np.ascontiguousarray(last.T)).T
    if stream is not None and last is not None:
        yield stream.resample_chunk(np.empty((0, len(last)), last.dtype), last=True).T
