"""Reads a recording in blocks, whole or not at all.

Decoders give a part of many damaged files in silence. So one rule holds for all of them: the bytes that are used and
the time that is covered are set against what the file holds.

1. The file is divided into parts, one for each recording that was joined into it. Every byte must belong to a part's
   structure, to a tag or to padding. That is the job of _chunks, _flac, _ogg, _mpeg and _containers.
2. Each part is decoded, by libsndfile if it knows the format and otherwise by FFmpeg, and the decoder must deliver the
   length that the part states. What does not add up with libsndfile goes to FFmpeg.

What still does not add up raises a ValueError that says what would have been left out. Only the named file is opened.
"""
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TypeAlias, TypeVar

from ..._arrays import Array
from . import _chunks, _containers, _ffmpeg, _flac, _mpeg, _ogg, _sndfile
from ._part import Block, Part
from ._span import Span
from ._tags import is_filler, without_leading_tags, without_trailing_tags

Reader: TypeAlias = Callable[[Path], tuple[float, Iterable[Array]]]
Result = TypeVar("Result")

_LIST_STARTS = b"#EXTM3U", b"ffconcat", b"[playlist]", b"<?xml", b"v=0"


class Recording:
    """The blocks of a file, as [channel][sample]. `notes` tells of what was made good in those that have been read."""

    def __init__(self, path: Path, use_sndfile: bool) -> None:
        self.notes: list[str] = []
        self._blocks = _decode(path, use_sndfile, self.notes)
        self._first = next(self._blocks, None)
        if self._first is None:
            raise ValueError("it holds no samples")
        self.rate, self._channels = self._first.rate, len(self._first.samples)

    def __iter__(self) -> Iterator[Array]:
        block, self._first = self._first, None
        frames = 0
        while block is not None:
            if (block.rate, len(block.samples)) != (self.rate, self._channels):
                raise ValueError(f"it changes from {self._channels} channels at {self.rate} Hz to {len(block.samples)} "
                                 f"at {block.rate} Hz after {frames / self.rate:.2f} s; split it there, or convert it")
            frames += block.samples.shape[1]
            yield block.samples
            block = next(self._blocks, None)


def _decode(path: Path, use_sndfile: bool, notes: list[str]) -> Iterator[Block]:
    with open(path, "rb") as file:
        parts = list(_parts(Span.of(file)))  # damage anywhere is found before any time goes into decoding
        for part in parts:
            notes += part.notes
            if use_sndfile and part.suits_sndfile and not (part.prefers_ffmpeg and _ffmpeg.is_installed()):
                yield from _sndfile.decode(part, path, notes)
            else:
                yield from _ffmpeg.decode(part, notes)


def _known_part(span: Span) -> Part | None:
    """Returns the part that starts the span, if its format is one whose structure can be followed."""
    for find_part in _chunks.find_part, _flac.find_part, _ogg.find_part, _containers.find_part, _mpeg.find_part:
        if part := find_part(span):
            return part
    return None


def _first_part(span: Span) -> Part:
    """Returns the part that starts a file. It may follow junk if it is an MP3, or have a format that FFmpeg knows."""
    if span.size == 0:
        raise ValueError("it holds no samples")
    if span.read(0, 16).startswith(_LIST_STARTS):
        raise ValueError("it is a playlist or a script, and only the named file is opened")
    return _known_part(span) or _mpeg.find_part_after_junk(span) or Part([without_trailing_tags(span)], span.size)


def _parts(file: Span) -> Iterator[Part]:
    rest = without_leading_tags(file)
    part: Part | None = _first_part(rest)
    while part is not None:
        yield part
        rest = without_leading_tags(rest.slice(part.size))
        if is_filler(without_trailing_tags(rest)):
            return
        part = _known_part(rest)
    raise ValueError(f"it is damaged: its {rest.size} bytes from byte {rest.start} on are not of its format, "
                     "and would be left out")


def read_sound(path: Path) -> tuple[float, Iterable[Array]]:
    """Returns a recording's sample rate and its blocks. This is the default reader of `features_of_files`."""
    recording = Recording(path, use_sndfile=True)
    return recording.rate, recording


def _read_by_ffmpeg(path: Path) -> tuple[float, Iterable[Array]]:
    recording = Recording(path, use_sndfile=False)
    return recording.rate, recording


def with_either_decoder(consume: Callable[[Reader], Result]) -> Result:
    """Returns consume(read_sound). If libsndfile falls short, which may show only at the end, it starts again."""
    try:
        return consume(read_sound)
    except _sndfile.SndfileError as first_error:
        try:
            return consume(_read_by_ffmpeg)
        except ValueError as second_error:
            raise ValueError(f"{first_error}; and with the other decoder, {second_error}") from None
