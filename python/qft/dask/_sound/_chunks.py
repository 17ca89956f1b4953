"""Follows the structure of WAV, RF64, W64, AIFF, CAF and AU.

All but AU are lists of chunks, each of which is a name, a size and that many bytes. A decoder believes the size of the
first chunk of samples. So that size is checked here, and is put right where the writer could not know it, or where the
samples go on in further chunks.
"""
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from . import _mpeg
from ._part import Part, cut_short
from ._span import ByteOrder, Piece, Span, patched
from ._tags import (
    MOST_TEXT_BYTES,
    is_filler,
    last_bytes,
    next_file,
    starts_file,
    without_leading_tags,
    without_trailing_tags,
)


@dataclass(frozen=True)
class Layout:
    """How a format lays out its chunks."""

    start: bytes  # a pattern for the file's first bytes
    demuxer: str
    order: ByteOrder
    data_name: bytes = b"data"
    first_chunk: int = 12
    name_bytes: int = 4
    size_bytes: int = 4
    alignment: int = 2
    size_includes_header: bool = False
    preamble: int = 0  # the bytes in the data chunk before its samples
    data_size_field: tuple[int, int] | None = None  # its place and width, if it does not lie in the data chunk
    total_size_field: tuple[int, int] | None = (4, 4)  # the place and width of the size of the whole

    @property
    def header_bytes(self) -> int:
        return self.name_bytes + self.size_bytes

    @property
    def counted_header_bytes(self) -> int:
        return self.header_bytes if self.size_includes_header else 0


WAV = Layout(rb"RIFF....WAVE", "wav", "little")
AU = Layout(rb"\.snd", "au", "big", alignment=1, data_size_field=(8, 4), total_size_field=None)
W64 = Layout(rb"riff.{20}wave", "w64", "little", first_chunk=40, name_bytes=16, size_bytes=8, alignment=8,
             size_includes_header=True, total_size_field=(16, 8))
LAYOUTS = [
    WAV,
    W64,
    AU,
    Layout(rb"RIFX....WAVE", "wav", "big"),
    Layout(rb"(RF|BW)64....WAVEds64", "wav", "little", data_size_field=(28, 8), total_size_field=(20, 8)),
    Layout(rb"FORM....AIF[FC]", "aiff", "big", data_name=b"SSND", preamble=8),
    Layout(rb"caff....desc", "caf", "big", first_chunk=8, size_bytes=8, alignment=1, preamble=4, total_size_field=None),
]

_CHUNK_NAME = re.compile(rb"[ -~]{4}")
_PCM_FORMAT, _MPEG_FORMATS, _EXTENSIBLE_FORMAT = 1, (0x50, 0x55), 0xFFFE
_MOST_32_BIT_SIZE = 0xFFFF0000


class Chunk(NamedTuple):
    name: bytes
    body: int  # the place after its header
    size: int  # of its body, as stated

    @property
    def end(self) -> int:
        return self.body + self.size


def _is_placeholder(size: int) -> bool:
    """Tells whether a writer to a pipe would state this size: about 2 or 4 GiB, or the largest that fits its field."""
    return 0x7EFF0000 <= size <= 0x80000100 or _MOST_32_BIT_SIZE <= size <= 0xFFFFFFFF or size >= 1 << 62


def _chunks_from(layout: Layout, span: Span, at: int) -> Iterator[Chunk]:
    """Yields the chunks from that place on, for as long as they have names. The last one may reach past the end."""
    while True:
        padded = at + -at % layout.alignment
        if padded != at and not (_CHUNK_NAME.match(span.read(at, 4)) and layout.alignment == 2):
            at = padded  # some writers leave out the byte that pads an odd size
        name = span.read(at, 4)
        if at + layout.header_bytes > span.size or not _CHUNK_NAME.match(name) or starts_file(span.slice(at)):
            return
        size = span.number(at + layout.name_bytes, layout.size_bytes, layout.order)
        chunk = Chunk(name, at + layout.header_bytes, max(size - layout.counted_header_bytes, 0))
        yield chunk
        at = chunk.end


def _first_data_chunk(layout: Layout, span: Span) -> Chunk:
    data: Chunk | None = Chunk(b"", span.number(4, 4), 0)
    if layout is not AU:
        data = next((c for c in _chunks_from(layout, span, layout.first_chunk) if c.name == layout.data_name), None)
    if data is None:
        raise ValueError("it is damaged or cut short: its header leads to no samples")
    if layout.data_size_field is not None:
        data = data._replace(size=span.number(*layout.data_size_field, layout.order))
    return data


def _end_of_unsized_samples(span: Span, first: int, file_end: int) -> int:
    """Returns where samples of no stated size end: before the tags, or the list of them, that close the file."""
    samples = without_trailing_tags(span.slice(first, file_end))
    tail = last_bytes(samples)
    for match in re.finditer(rb"LIST(....)(INFO|adtl)", tail, re.DOTALL):
        if match.start() + 8 + int.from_bytes(match[1], "little") >= len(tail) - 1:
            return first + samples.size - len(tail) + match.start()
    return first + samples.size


def _with_true_sizes(layout: Layout, span: Span, data: list[Chunk], edits: dict[int, bytes]) -> list[Piece]:
    """Returns the header and then the bodies of the data chunks, as a file with one such chunk and the right sizes.

    `edits` has other bytes for further places in the header.
    """
    header, size = span.slice(0, data[0].body), sum(chunk.size for chunk in data)
    size_at, width = layout.data_size_field or (header.size - layout.size_bytes, layout.size_bytes)
    if width == 4 and header.size + size > _MOST_32_BIT_SIZE:
        raise ValueError(f"its {size} bytes of samples are too many for its header; convert it to RF64 or FLAC")
    patches = edits | {size_at: (size + layout.counted_header_bytes).to_bytes(width, layout.order)}
    if layout.total_size_field is not None:
        total_at, width = layout.total_size_field
        total = header.size + size - (0 if layout.size_includes_header else 8)
        patches[total_at] = total.to_bytes(width, layout.order)
    return [*patched(header, patches), *(span.slice(chunk.body, chunk.end) for chunk in data)]


def _follow_trailers(layout: Layout, span: Span, first: Chunk) -> tuple[list[Chunk], int]:
    """Returns all the data chunks, and the place where the recording's bytes end."""
    data, end = [first], first.end
    for chunk in _chunks_from(layout, span, end) if layout is not AU else ():
        if chunk.end > span.size:
            if chunk.name == layout.data_name:
                raise cut_short(span, chunk.end)
            break
        end = chunk.end
        if chunk.name == layout.data_name:
            data.append(chunk)
    padded = end + -end % max(layout.alignment, 2)  # libsndfile pads a CAF too
    if not starts_file(without_leading_tags(span.slice(end))) and not span.read(end, padded - end).strip(b"\0"):
        end = min(padded, span.size)

    rest = without_leading_tags(span.slice(end))
    has_trailers = end > data[-1].end + layout.alignment
    if starts_file(rest) or is_filler(without_trailing_tags(rest)):
        return data, end
    if has_trailers and rest.size <= MOST_TEXT_BYTES:  # a few bytes after the last chunks cannot be samples
        return data, span.size
    raise ValueError(f"its header covers only {span.start + end} of its {span.start + span.size} bytes, "
                     "and the rest would be left out")


def _has_value_in_low_24_bits(span: Span, data: list[Chunk]) -> bool:
    """Tells at which end of its 4 bytes a sample of 24 bits lies. The format says the high end, and ALSA the low."""
    can_be_high = True
    high_bytes: set[int] = set()
    for chunk in data:
        for block in span.slice(chunk.body, chunk.end).blocks():
            can_be_high = can_be_high and not block[0::4].strip(b"\0")
            high_bytes.update(np.flatnonzero(np.bincount(np.frombuffer(block[3::4], np.uint8))).tolist())
    can_be_low = high_bytes <= {0, 0xFF}
    # Sound at the high end has negative values, whose high byte is not 0.
    if high_bytes <= {0} or can_be_high != can_be_low:
        return can_be_low
    raise ValueError("its samples of 24 bits take 4 bytes each, and their values do not show at which end they lie")


def _with_wav_encoding(part: Part, layout: Layout, span: Span, data: list[Chunk]) -> Part:
    """Completes the part for the encodings of a WAV or W64 that libsndfile misjudges."""
    fields = next((c.body for c in _chunks_from(layout, span, layout.first_chunk) if c.name == b"fmt "), None)
    if fields is None:
        return part
    encoding, channels, frame_bytes, bits = (span.number(fields + at, 2, "little") for at in (0, 2, 12, 14))
    if layout is W64 and encoding == _EXTENSIBLE_FORMAT:
        # The true encoding lies in the extension. In a W64, libsndfile ignores it and takes floats for integers.
        return replace(part, pieces=_with_true_sizes(layout, span, data, {fields: span.read(fields + 24, 2)}))
    if encoding in _MPEG_FORMATS:
        frames = _mpeg.find_part_after_junk(span.slice(data[0].body, data[0].end))
        return replace(part, frames=frames.frames if frames else None)
    rate, bytes_per_second = span.number(fields + 4, 4, "little"), span.number(fields + 8, 4, "little")
    has_spare_bytes = frame_bytes > channels * ((bits + 7) // 8) and bytes_per_second == rate * frame_bytes
    if encoding != _PCM_FORMAT or not has_spare_bytes:
        return part
    if bits != 24 or frame_bytes != 4 * channels:
        raise ValueError(f"its samples of {bits} bits take {frame_bytes} bytes for {channels} channels, "
                         "and it is unknown where in those they lie")
    as_32_bits = {fields + 14: (32).to_bytes(2, "little")}
    return replace(part, pieces=_with_true_sizes(layout, span, data, as_32_bits),
                   low_24_bits=_has_value_in_low_24_bits(span, data))


def find_part(span: Span) -> Part | None:
    """Returns the recording that starts the span, if it has one of these formats."""
    head = span.read(0, 32)
    layout = next((layout for layout in LAYOUTS if re.match(layout.start, head, re.DOTALL)), None)
    if layout is None:
        return None
    first = _first_data_chunk(layout, span)
    is_empty = first.size <= layout.preamble
    if is_empty and layout is WAV:
        raise ValueError("its header states no samples")

    if is_empty or (_is_placeholder(first.size) and first.end > span.size):
        size = next_file(span, first.body)
        data = [first._replace(size=_end_of_unsized_samples(span, first.body, size) - first.body)]
        pieces = _with_true_sizes(layout, span, data, {})
    elif first.end > span.size:
        raise cut_short(span, first.end)
    else:
        data, size = _follow_trailers(layout, span, first)
        # libsndfile may take all the rest of a W64 or an AU for samples.
        is_plain = len(data) == 1 and not (layout in (W64, AU) and size > first.end)
        pieces = [span.slice(0, size)] if is_plain else _with_true_sizes(layout, span, data, {})

    samples_offset = span.number(first.body, 4) if layout.demuxer == "aiff" else 0
    part = Part(pieces, size, layout.demuxer, suits_sndfile=True, padding_bytes=layout.alignment - 1,
                sample_bytes=sum(chunk.size for chunk in data) - layout.preamble - samples_offset)
    return _with_wav_encoding(part, layout, span, data) if layout in (WAV, W64) else part
