"""Decodes a part with libsndfile, through the package soundfile, and checks that it gave all the samples."""
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..._arrays import Array
from ._part import BLOCK_VALUES, Block, Part, require_frames
from ._span import Span, SplicedFile

# The bytes in a sample, for each of libsndfile's encodings that gives all samples the same size.
_SAMPLE_BYTES = {"PCM_S8": 1, "PCM_U8": 1, "ULAW": 1, "ALAW": 1, "PCM_16": 2, "PCM_24": 3, "PCM_32": 4, "FLOAT": 4,
                 "DOUBLE": 8}


class SndfileError(ValueError):
    """libsndfile cannot read the part, or gives less or more than it holds. Another decoder may do better."""


def _open(part: Part, path: Path, spliced: SplicedFile) -> Any:
    import soundfile

    first = part.pieces[0]
    is_whole_file = len(part.pieces) == 1 and isinstance(first, Span) and first == Span.of(first.file)
    # By its name, libsndfile reads a file with no calls into Python. soundfile takes ".raw" to mean no header.
    if is_whole_file and path.suffix.lower() != ".raw":
        sound = soundfile.SoundFile(os.fsencode(path) if os.name == "posix" else path)
    else:
        sound = soundfile.SoundFile(spliced)
    # soundfile seeks after each read of a file that allows it, and in an Ogg or FLAC that can lose samples.
    sound.seekable = lambda: False
    return sound


def _read(sound: Any, part: Part, frames: int) -> Array:
    """Reads up to that many frames, as [sample][channel]."""
    if not part.low_24_bits:
        return np.asarray(sound.read(frames, "float32", always_2d=True))
    in_high_bits = np.asarray(sound.read(frames, "int32", always_2d=True)) << 8
    samples: Array = in_high_bits.astype(np.float32) / np.float32(1 << 31)
    return samples


def _require_all(sound: Any, part: Part, frames: int, notes: list[str]) -> None:
    """Sets the frames that were read against libsndfile's own count, the part's count, and the part's bytes."""
    if frames != sound.frames:
        raise ValueError(f"it is damaged: {frames} of {sound.frames} samples can be read")
    require_frames(part, frames)
    if part.sample_bytes is not None and sound.subtype in _SAMPLE_BYTES:
        held, unused_bytes = divmod(part.sample_bytes, _SAMPLE_BYTES[sound.subtype] * sound.channels)
        if frames != held:
            raise ValueError(f"{frames} samples can be read, and it holds {held}")
        if unused_bytes > part.padding_bytes:
            notes.append(f"it ends in {unused_bytes} bytes that are no whole sample of each channel, so it may be cut "
                         "short or have a hole")


def decode(part: Part, path: Path, notes: list[str]) -> Iterator[Block]:
    """Yields the part's sound, and adds to `notes` what a user should know of it. `path` names its file."""
    spliced = SplicedFile(part.pieces)
    try:
        with _open(part, path, spliced) as sound:
            step, done = BLOCK_VALUES // sound.channels + 1, 0
            while done < sound.frames and len(samples := _read(sound, part, min(step, sound.frames - done))) > 0:
                done += len(samples)
                yield Block(sound.samplerate, samples.T)
            spliced.raise_any_error()
            _require_all(sound, part, done, notes)
    except ValueError as error:
        raise SndfileError(str(error)) from None
    except RuntimeError as error:
        spliced.raise_any_error()
        cause = str(getattr(error, "error_string", error)).rstrip(".")
        raise SndfileError(f"libsndfile cannot read it ({cause})") from None
