"""What passes from the readers of a file's structure to the decoders, and what comes back from those."""
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..._arrays import Array
from ._span import Piece, Span

# A decoder gives blocks of about this many values, over all the channels.
BLOCK_VALUES = 1 << 18


@dataclass(frozen=True)
class Part:
    """One recording in a file, whose structure has been found whole."""

    pieces: Sequence[Piece]  # what a decoder is given: the part's bytes, with any header put right
    size: int  # how many of the file's bytes it accounts for
    demuxer: str | None = None  # FFmpeg's name for the format; None if the structure is one that only FFmpeg knows
    suits_sndfile: bool = False
    prefers_ffmpeg: bool = False  # whether libsndfile should read it only where FFmpeg is not installed
    frames: range | None = None  # the lengths in samples that agree with the structure, if that tells any
    sample_bytes: int | None = None  # the size of the samples, in a format that stores them with no framing
    padding_bytes: int = 0  # how many of those may be padding
    low_24_bits: bool = False  # whether each sample of 32 bits holds its value in the low 24
    notes: tuple[str, ...] = ()  # what a user should know of its structure
    has_vorbis_order: bool = False  # whether its surround channels are stored with the centre second
    opus_rate: int | None = None  # the rate at which libsndfile decodes this Opus stream


class Block(NamedTuple):
    rate: int
    samples: Array  # float32, as [channel][sample]


def require_frames(part: Part, frames: int) -> None:
    """Raises ValueError if that many decoded samples do not agree with the part's structure."""
    if part.frames is not None and frames not in part.frames:
        raise ValueError(f"it is damaged: {frames} samples can be read, and it holds {part.frames[-1]}")


def cut_short(span: Span, stated_size: int) -> ValueError:
    """Returns the error for a span whose structure states a size that it lacks."""
    return ValueError(f"it is cut short, or has a hole: its structure states {span.start + stated_size} bytes, "
                      f"and it has {span.start + span.size}")


def damaged_at(span: Span, at: int, structure: str) -> ValueError:
    """Returns the error for a span whose structure breaks off at that place."""
    return ValueError(f"it is damaged: its {structure} break off at byte {span.start + at}, "
                      f"and what follows would be left out")
