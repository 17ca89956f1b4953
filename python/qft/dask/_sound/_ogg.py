"""Follows the pages of an Ogg file (RFC 3533), up to where another chain of streams opens.

A decoder passes over a damaged or missing page without a word, and stops at the first page that claims to be the last.
So each page's checksum and number are checked here, and a false claim is taken back.
"""
import struct
import zlib
from dataclasses import dataclass, replace

from ._part import Part, cut_short
from ._span import Span, patched

_HEADER = struct.Struct("<5sBqIIIB")
_CAPTURE = b"OggS\0"
_OPENS, _CLOSES = 2, 4
_FLAGS_AT, _CHECKSUM_AT = 5, 22
_LARGEST_SEGMENT = 255
_OPUS_RATES = 8000, 12000, 16000, 24000, 48000
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


@dataclass(frozen=True)
class Page:
    at: int
    flags: int
    granule: int  # the stream's clock after the page; -1 if no packet ends on it
    serial: int
    number: int
    body: int
    end: int


def _checksum(page: bytes) -> bytes:
    """Computes a page's CRC. It has the polynomial of zlib's, but the other order of bits and no inversions."""
    blanked = page[:_CHECKSUM_AT] + bytes(4) + page[_CHECKSUM_AT + 4:]
    reflected = zlib.crc32(blanked.translate(_REVERSED_BITS), 0xFFFFFFFF) ^ 0xFFFFFFFF
    return reflected.to_bytes(4, "big").translate(_REVERSED_BITS)


def _read_page(span: Span, at: int) -> Page | None:
    """Returns the page at that place, if one starts there. It must be intact."""
    header = span.read(at, _HEADER.size)
    if not header.startswith(_CAPTURE):
        return None
    _, flags, granule, serial, number, _, segments = _HEADER.unpack(header.ljust(_HEADER.size, b"\0"))
    body = at + _HEADER.size + segments
    end = body + sum(span.read(at + _HEADER.size, segments))
    if end > span.size:
        raise cut_short(span, end)
    if _checksum(span.read(at, end - at)) != header[_CHECKSUM_AT:_CHECKSUM_AT + 4]:
        raise ValueError(f"it is damaged: the Ogg page at byte {span.start + at} fails its checksum")
    return Page(at, flags, granule, serial, number, body, end)


def _reopened(span: Span, page: Page) -> bytes:
    """Returns the header of the page, without the claim that it is the last."""
    data = bytearray(span.read(page.at, page.end - page.at))
    data[_FLAGS_AT] &= ~_CLOSES
    return bytes(data[:_CHECKSUM_AT]) + _checksum(bytes(data))


def _opus_samples(packet_start: bytes) -> int:
    """Returns the samples at 48 kHz in an Opus packet, from its first two bytes (RFC 6716, section 3.1)."""
    configuration, code = packet_start[0] >> 3, packet_start[0] & 3
    if configuration < 12:
        frame_samples = (480, 960, 1920, 2880)[configuration % 4]
    elif configuration < 16:
        frame_samples = (480, 960)[configuration % 2]
    else:
        frame_samples = (120, 240, 480, 960)[configuration % 4]
    return frame_samples * (1, 2, 2, packet_start[-1] & 0x3F)[code]


def _opus_clock_starts_at_zero(span: Span) -> bool:
    """Tells whether the clock of the first page with sound counts just the samples up to there."""
    headers_left, samples, packet_at, at = 2, 0, None, 0
    while samples == 0 and (page := _read_page(span, at)):
        at = page.body
        for size in span.read(page.at + _HEADER.size, page.body - page.at - _HEADER.size):
            packet_at = at if packet_at is None else packet_at
            at += size
            if size == _LARGEST_SEGMENT:  # the packet goes on in the next segment
                continue
            if headers_left == 0 and at > packet_at:
                samples += _opus_samples(span.read(packet_at, 2))
            headers_left, packet_at = max(headers_left - 1, 0), None
    # The clock of a last page may stop short, to cut off the encoder's padding.
    return page is None or page.granule == samples or (page.granule < samples and bool(page.flags & _CLOSES))


def find_part(span: Span) -> Part | None:
    """Returns the chain of Ogg streams that starts the span, if one does."""
    first = page = _read_page(span, 0)
    if first is None:
        return None
    latest: dict[int, Page] = {}  # of each stream
    patches: dict[int, bytes] = {}
    in_openings, clock_runs_back, size = True, False, 0
    while page is not None and (in_openings or not page.flags & _OPENS):
        in_openings = bool(page.flags & _OPENS)
        before = latest.get(page.serial)
        if not in_openings:
            if before is None or page.number != before.number + 1:
                raise ValueError(f"it is damaged: Ogg pages are missing before byte {span.start + page.at}")
            if before.flags & _CLOSES:
                patches[before.at] = _reopened(span, before)
            clock_runs_back |= 0 <= page.granule < before.granule
        latest[page.serial], size = page, page.end
        page = _read_page(span, size)
    if not all(last.flags & _CLOSES for last in latest.values()):
        raise ValueError(f"it is damaged or cut short: its Ogg stream has no last page, but stops at byte "
                         f"{span.start + size}")

    is_opus, is_vorbis = span.has(first.body, b"OpusHead"), span.has(first.body, b"\1vorbis")
    is_plain = len(latest) == 1 and (is_opus or is_vorbis)
    chain = span.slice(0, size)
    # libsndfile stops at the last page's clock, so it would drop sound if that clock has run back.
    part = Part(patched(chain, patches) if patches else [chain], size, "ogg",
                suits_sndfile=is_plain and not clock_runs_back)
    if not is_plain:
        return part
    if is_vorbis:
        return replace(part, has_vorbis_order=True)
    is_surround = span.number(first.body + 18, 1) == 1  # the family of its channel mapping
    original_rate = span.number(first.body + 12, 4, "little")
    rate = next((rate for rate in _OPUS_RATES if rate >= original_rate), _OPUS_RATES[-1])
    # If the clock starts elsewhere, libsndfile misjudges the encoder's delay by some milliseconds.
    return replace(part, opus_rate=rate, has_vorbis_order=is_surround,
                   prefers_ffmpeg=not _opus_clock_starts_at_zero(chain))
