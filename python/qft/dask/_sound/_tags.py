"""Finds what may lie before, between and after the recordings in a file: tags, padding, and the start of another."""
import re

from ._span import SCAN_BYTES, Span

# Up to this much text after a recording is no sound. Downloads and editors leave such scraps.
MOST_TEXT_BYTES = 4096

_ID3V1_BYTES = 128
_ID3V1_EXTENSION_BYTES = 227
_ID3V2_HEADER = re.compile(rb"ID3[\x02-\x04].(.)([\x00-\x7f]{4})", re.DOTALL)
_APE_FOOTER_BYTES = 32
_LYRICS_FOOTER = re.compile(rb"(\d{6})LYRICS200")
# A tag that can only be found from its start is looked for within this many bytes of the end.
_LONGEST_UNMARKED_TAG = 64 << 10

# The first four bytes of a format, and what follows them. Each is long enough that no sound holds it by chance.
_SIGNATURES = {b"RIFF": rb"....WAVE", b"RIFX": rb"....WAVE", b"RF64": rb"....WAVE", b"riff": rb"\x2e\x91\xcf\x11",
               b"FORM": rb"....AIF[FC]", b"caff": rb"\0\x01\0\0", b".snd": rb"\0\0\0.....\0\0\0",
               b"fLaC": rb"[\0\x80]\0\0\x22", b"OggS": rb"\0\x02\0\0\0\0", b"NIST": rb"_1A\n"}
_SIGNATURE_PATTERNS = [re.compile(re.escape(name) + rest, re.DOTALL) for name, rest in _SIGNATURES.items()]
_LONGEST_SIGNATURE = 16


def _id3v2_size(header: bytes) -> int:
    """Returns the size of the ID3v2 tag that starts with these bytes, or 0 if they start none."""
    match = _ID3V2_HEADER.match(header)
    if not match:
        return 0
    size = 0
    for digit in match[2]:
        size = size * 128 + digit
    has_footer = match[1][0] & 0x10
    return size + (20 if has_footer else 10)


def _leading_tag_size(span: Span) -> int:
    if span.has(0, b"TAG+") and span.has(_ID3V1_EXTENSION_BYTES, b"TAG"):
        return _ID3V1_EXTENSION_BYTES
    if span.has(0, b"TAG"):
        return _ID3V1_BYTES
    if span.has(0, b"APETAGEX"):
        return _APE_FOOTER_BYTES + span.number(12, 4, "little")
    return _id3v2_size(span.read(0, 10))


def _trailing_tag_size(span: Span) -> int:
    ape_footer, id3v1 = span.size - _APE_FOOTER_BYTES, span.size - _ID3V1_BYTES
    if span.has(ape_footer, b"APETAGEX"):
        has_header = span.number(ape_footer + 20, 4, "little") >> 31
        return span.number(ape_footer + 12, 4, "little") + (_APE_FOOTER_BYTES if has_header else 0)
    if span.has(id3v1, b"TAG"):
        is_extended = span.has(id3v1 - _ID3V1_EXTENSION_BYTES, b"TAG+")
        return _ID3V1_BYTES + (_ID3V1_EXTENSION_BYTES if is_extended else 0)
    if lyrics := _LYRICS_FOOTER.fullmatch(span.read(span.size - 15, 15)):
        return int(lyrics[1]) + 15
    tail = last_bytes(span)
    for match in _ID3V2_HEADER.finditer(tail):
        if match.start() + _id3v2_size(match[0]) == len(tail):
            return len(tail) - match.start()
    return 0


def last_bytes(span: Span) -> bytes:
    """Returns the end of the span, as far back as a tag is looked for."""
    return span.read(max(span.size - _LONGEST_UNMARKED_TAG, 0), _LONGEST_UNMARKED_TAG)


def without_leading_tags(span: Span) -> Span:
    while 0 < (size := _leading_tag_size(span)) <= span.size:
        span = span.slice(size)
    return span


def without_trailing_tags(span: Span) -> Span:
    while 0 < (size := _trailing_tag_size(span)) <= span.size:
        span = span.slice(0, span.size - size)
    return span


def without_trailing_zeros(span: Span) -> Span:
    while (tail := last_bytes(span)).endswith(b"\0"):
        span = span.slice(0, span.size - len(tail) + len(tail.rstrip(b"\0")))
    return span


def is_filler(span: Span) -> bool:
    """Tells whether bytes that no structure accounts for can be left out: they are zeros, or a scrap of text."""
    span = without_trailing_zeros(span)
    if span.size > MOST_TEXT_BYTES:
        return False
    return re.fullmatch(rb"[\s\0\x1a -~]*|.{,3}", span.read(0, span.size), re.DOTALL) is not None


def starts_file(span: Span) -> bool:
    """Tells whether the span starts with the signature of a format that libsndfile reads."""
    head = span.read(0, _LONGEST_SIGNATURE)
    return any(pattern.match(head) for pattern in _SIGNATURE_PATTERNS)


def next_file(span: Span, first: int) -> int:
    """Returns the place of the next such signature from `first` on, or the span's size if there is none."""
    for at in range(first, span.size, SCAN_BYTES):
        block = span.read(at, SCAN_BYTES + _LONGEST_SIGNATURE)
        places = [match.start() for pattern in _SIGNATURE_PATTERNS if (match := pattern.search(block))]
        if places:
            return at + min(places)
    return span.size
