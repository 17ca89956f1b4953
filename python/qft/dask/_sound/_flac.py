"""Finds the end and the true length of a FLAC stream (RFC 9639).

A decoder stops at the count of samples that the stream's header states. That count is 0 if the encoder wrote to a pipe,
and is out of date if the frames were copied. But each frame states where it lies in the stream, so the first frame and
the last one tell the length.
"""
import re
from collections.abc import Iterator
from typing import NamedTuple

from ._part import Part, cut_short, damaged_at
from ._span import Piece, Span, patched
from ._tags import MOST_TEXT_BYTES, next_file, without_trailing_tags, without_trailing_zeros

# Eight bytes at this place hold the rate, the channels, the bits in a sample and the count of samples.
_FORMAT_AT = 18
_COUNT_MASK = (1 << 36) - 1
_FRAME_SYNC = re.compile(rb"\xff[\xf8\xf9]")
_LONGEST_FRAME_HEADER = 16


class Frame(NamedTuple):
    """Where a frame lies in the stream, in samples."""

    first: int
    end: int


def _crc8(data: bytes) -> int:
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc << 1 ^ (0x107 if crc & 0x80 else 0)
    return crc


def _read_coded_number(header: bytes, at: int) -> tuple[int, int]:
    """Reads a number that is coded like a character of UTF-8, and returns it with the place after it."""
    leading_ones = 8 - (~header[at] & 0xFF).bit_length()
    end = at + max(leading_ones, 1)
    number = header[at] & 0x7F >> leading_ones
    for byte in header[at + 1:end]:
        number = number << 6 | byte & 0x3F
    return number, end


def _read_frame(header: bytes, usual_block: int) -> Frame | None:
    """Returns the frame that starts with these bytes, if they are a frame's header."""
    header = header.ljust(_LONGEST_FRAME_HEADER + 2, b"\0")
    block_code, rate_code = divmod(header[2], 16)
    if not _FRAME_SYNC.match(header) or block_code == 0:
        return None
    number, at = _read_coded_number(header, 4)
    if block_code in (6, 7):  # the size of the block follows, in one byte or in two
        width = block_code - 5
        block = int.from_bytes(header[at:at + width], "big") + 1
        at += width
    else:
        block = 192 if block_code == 1 else (144 if block_code < 6 else 1) << block_code
    at += {12: 1, 13: 2, 14: 2}.get(rate_code, 0)  # an unusual rate follows
    if _crc8(header[:at + 1]) != 0:
        return None
    first = number if header[1] & 1 or usual_block == 0 else number * usual_block
    return Frame(first, first + block)


def _frames_backwards(tail: bytes, usual_block: int) -> Iterator[tuple[int, Frame]]:
    """Yields whatever looks like a frame in these bytes, the last first, each with its distance from the end."""
    for match in reversed(list(_FRAME_SYNC.finditer(tail))):
        if frame := _read_frame(tail[match.start():match.start() + _LONGEST_FRAME_HEADER], usual_block):
            yield len(tail) - match.start(), frame


def _last_frame(frames: Span, first: Frame, usual_block: int, most_frame_bytes: int) -> Frame:
    """Returns the last frame. Coded sound can look like a header, so it must follow on from the frame before it."""
    frames = without_trailing_zeros(frames)
    reach = most_frame_bytes + MOST_TEXT_BYTES
    tail = frames.read(max(frames.size - 2 * reach, 0), 2 * reach)
    later: dict[int, Frame] = {}
    for distance, frame in _frames_backwards(tail, usual_block):
        if frame.end in later:
            return later[frame.end]
        if distance <= reach:
            later[frame.first] = frame
    if frames.size <= reach:
        return first
    raise ValueError("it is damaged: it ends in bytes that are no FLAC frames, and they would be left out")


def _end_of_metadata(span: Span) -> int:
    at, is_last = 4, False
    while not is_last:
        is_last = span.number(at, 1) >= 0x80
        at += 4 + span.number(at + 1, 3)
        if at >= span.size:
            raise cut_short(span, at + 1)
    return at


def find_part(span: Span) -> Part | None:
    """Returns the FLAC stream that starts the span, if one does."""
    if not span.has(0, b"fLaC"):
        return None
    frames_at = _end_of_metadata(span)
    size = next_file(span, frames_at)
    stream = without_trailing_tags(span.slice(0, size))

    least_block, most_block = span.number(8, 2), span.number(10, 2)
    # A frame's number counts samples, and not frames, if the blocks vary in size.
    usual_block = most_block if least_block == most_block else 0
    fields = span.number(_FORMAT_AT, 8)
    channels, bits, stated = (fields >> 41 & 7) + 1, (fields >> 36 & 31) + 1, fields & _COUNT_MASK
    # A frame is never much longer than its samples would be with no compression.
    most_frame_bytes = span.number(15, 3) or 64 + most_block * channels * (bits + 1) // 8

    first = _read_frame(stream.read(frames_at, _LONGEST_FRAME_HEADER), usual_block)
    if first is None:
        raise damaged_at(span, frames_at, "FLAC frames")
    last = _last_frame(stream.slice(frames_at), first, usual_block, most_frame_bytes)
    count = last.end - first.first
    if last.end < stated or count <= 0:
        raise ValueError(f"it is cut short: its header states {stated} samples, and its frames end at {last.end}")
    pieces: list[Piece] = [stream]
    if count != stated:
        pieces = patched(stream, {_FORMAT_AT: (fields - stated + (count & _COUNT_MASK)).to_bytes(8, "big")})
    return Part(pieces, size, "flac", suits_sndfile=True, frames=range(count, count + 1))
