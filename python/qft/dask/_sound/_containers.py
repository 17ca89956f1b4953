"""Follows the structure of the containers that FFmpeg reads.

At damage, a demuxer searches on for the next packet, and at a second file's header it may stop. It tells of both in its
log alone, among remarks that mean no harm. But each of these formats is a row of elements that state their own sizes.
A file is whole if the elements lead from its first byte to its last, or to the header of another file.

Each function `_after_...` takes the place of an element, and returns the place after it, or None if no such element
lies there.
"""
import math
import re
from collections.abc import Callable
from typing import NamedTuple

from ._part import Part, cut_short, damaged_at
from ._span import Span, patched
from ._tags import next_file, without_leading_tags, without_trailing_tags

_ADTS_SYNC = rb"\xff[\xf0\xf1\xf8\xf9]"
_ASF_HEADER = bytes.fromhex("3026b2758e66cf11a6d900aa0062ce6c")
_ASF_DATA = bytes.fromhex("3626b2758e66cf11a6d900aa0062ce6c")
_ASF_INDEXES = [bytes.fromhex(start) for start in ("90080033", "d329e2d6", "f803b1fe", "d03fb73c")]
_UNKNOWN_AVI_SIZE = 0xFFFFFFFF
_EBML_HEADER = b"\x1a\x45\xdf\xa3"
_MATROSKA_SEGMENT, _MATROSKA_CLUSTER = b"\x18\x53\x80\x67", b"\x1f\x43\xb6\x75"
# The elements that may lie in a cluster, and the two that may lie anywhere. All above a cluster have IDs of four bytes.
_MATROSKA_SHORT_IDS = {b"\xe7", b"\xa3", b"\xa0", b"\xa7", b"\xab", b"\xaf", b"\x58\x54", b"\xec", b"\xbf"}
_SPHERE_HEADER = b"NIST_1A\n"
_VOC_HEADER = b"Creative Voice File\x1a"


def _after_box(span: Span, at: int) -> int | None:
    """In MP4 and MOV, a size of 1 means that a longer field follows, and one of 0 means all the rest."""
    if not re.fullmatch(rb"[ -~]{4}", span.read(at + 4, 4)):
        return None
    size = span.number(at, 4)
    if size == 0:
        return span.size
    return at + max(span.number(at + 8, 8) if size == 1 else size, 8)


def _ebml_width(span: Span, at: int) -> int:
    """Returns the bytes in one of Matroska's numbers, which the leading zeros of its first byte tell."""
    return 9 - span.number(at, 1).bit_length()


def _matroska_element(span: Span, at: int) -> tuple[bytes, int, int | None]:
    """Returns an element's ID, the place of its body, and the place of its end if it states one."""
    name = span.read(at, _ebml_width(span, at))
    width = _ebml_width(span, at + len(name))
    unknown_size = (1 << 7 * width) - 1
    size, body = span.number(at + len(name), width) & unknown_size, at + len(name) + width
    return name, body, None if size == unknown_size else body + size


def _after_matroska_element(span: Span, at: int) -> int | None:
    """A segment or cluster may have no stated size, so these two are entered, and their elements are followed."""
    name, body, end = _matroska_element(span, at)
    if len(name) != 4 and name not in _MATROSKA_SHORT_IDS:
        return None
    return body if name in (_MATROSKA_SEGMENT, _MATROSKA_CLUSTER) else end


def _matroska_size(span: Span) -> int:
    """Returns the end of the segment that follows the header, or 0 if that is not stated."""
    _, _, header_end = _matroska_element(span, 0)
    _, _, segment_end = _matroska_element(span, header_end or 0)
    return segment_end or 0


def _after_transport_packet(packet_bytes: int, sync_at: int) -> Callable[[Span, int], int | None]:
    """Returns the function for a transport stream with such packets. It passes over many of them at a time."""
    def after_packets(span: Span, at: int) -> int | None:
        syncs = span.read(at, 4096 * packet_bytes)[sync_at::packet_bytes]
        count = len(syncs) - len(syncs.lstrip(b"G"))
        return at + count * packet_bytes if count > 0 else None

    return after_packets


def _after_program_packet(span: Span, at: int) -> int | None:
    """In an MPEG program stream, zeros may pad a sector."""
    head = span.read(at, 14).ljust(14, b"\xff")
    if head.startswith(b"\0\0\0"):
        return at + 1
    if not head.startswith(b"\0\0\1") or head[3] < 0xB9:
        return None
    if head[3] == 0xB9:  # the end of a program
        return at + 4
    if head[3] == 0xBA:  # the header of a pack, which in MPEG-2 has stuffing bytes
        is_mpeg2 = head[4] >> 6 == 1
        return at + (14 + head[13] % 8 if is_mpeg2 else 12)
    return at + 6 + int.from_bytes(head[4:6], "big")


def _after_flv_tag(span: Span, at: int) -> int | None:
    """In Flash video, each tag is followed by its own size."""
    if at == 0:
        return span.number(5, 4) + 4
    if span.number(at, 1) & 0x1F not in (8, 9, 18):
        return None
    return at + 11 + span.number(at + 1, 3) + 4


def _after_asf_object(span: Span, at: int) -> int | None:
    """In Windows Media, the data of a live stream has no size of its own."""
    size = span.number(at + 16, 8, "little")
    if span.has(at, _ASF_DATA):
        return at + size if size > 50 else span.size
    return at + max(size, 24) if span.read(at, 16).startswith((_ASF_HEADER, *_ASF_INDEXES)) else None


def _after_avi_chunk(span: Span, at: int) -> int | None:
    """An AVI's lists are entered, because on a pipe they have no stated size."""
    name, size = span.read(at, 4), span.number(at + 4, 4, "little")
    if not re.fullmatch(rb"[ -~]{4}", name):
        return None
    if name in (b"RIFF", b"LIST") and (size == _UNKNOWN_AVI_SIZE or at + 8 + size <= span.size):
        return at + 12
    return at + 8 + size + size % 2


def _avi_size(span: Span) -> int:
    size = span.number(4, 4, "little")
    return 0 if size in (0, _UNKNOWN_AVI_SIZE) else 8 + size


def _after_wavpack_block(span: Span, at: int) -> int | None:
    return at + 8 + span.number(at + 4, 4, "little") if span.has(at, b"wvpk") else None


def _after_voc_block(span: Span, at: int) -> int | None:
    """In Creative's VOC, the block that ends the file is one byte of 0."""
    if at == 0:
        return max(span.number(20, 2, "little"), len(_VOC_HEADER))
    kind = span.read(at, 1)
    if kind == b"\0":
        return at + 1
    return at + 4 + span.number(at + 1, 3, "little") if b"\1" <= kind <= b"\x09" else None


def _voc_from_sox(span: Span) -> Part | None:
    """Returns the part for a VOC of 16 bits that SoX wrote. Its one block states a size that is 8 too small."""
    block = span.number(20, 2, "little")
    if not span.has(0, _VOC_HEADER) or not span.has(block, b"\x09"):
        return None
    stated_size = span.number(block + 1, 3, "little")
    stated_end, true_end = block + 4 + stated_size, block + 4 + stated_size + 8
    is_last = without_trailing_tags(span).slice(true_end).read(0, 2) == b"\0"
    if not is_last or _after_voc_block(span, stated_end) == true_end or stated_size + 8 >= 1 << 24:
        return None
    pieces = patched(span.slice(0, true_end + 1), {block + 1: (stated_size + 8).to_bytes(3, "little")})
    return Part(pieces, true_end + 1, "voc")


def _after_sphere_samples(span: Span, at: int) -> int | None:
    """A NIST SPHERE file is one element. Its header is text, which counts the samples unless they were piped."""
    if at > 0:
        return None
    stated = re.match(rb" *(\d+)\n", span.read(len(_SPHERE_HEADER), 8))
    header_bytes = int(stated[1]) if stated else 0
    fields = dict(re.findall(rb"\n(\w+) -\w+ (\S+)", span.read(0, header_bytes)))
    factors = [fields.get(name, b"") for name in (b"sample_count", b"channel_count", b"sample_n_bytes")]
    sample_bytes = math.prod(int(factor) if factor.isdigit() else 0 for factor in factors)
    is_compressed = b"embedded" in fields.get(b"sample_coding", b"")
    if sample_bytes == 0 or is_compressed:
        return without_trailing_tags(span.slice(0, next_file(span, 1))).size
    return header_bytes + sample_bytes


def _after_adts_frame(span: Span, at: int) -> int | None:
    """A frame of raw AAC starts as one of FLAC does. So the first frame counts only if a second one follows it.

    A stream that was sent in segments has a tag before each. Its sound goes on across them, and so must the decoder.
    """
    if at > 0 and span.has(at, b"ID3"):
        at = span.size - without_leading_tags(span.slice(at)).size
    if not re.match(_ADTS_SYNC, span.read(at, 2)):
        return None
    after = at + max(span.number(at + 3, 3) >> 5 & 0x1FFF, 7)
    return after if at > 0 or re.match(_ADTS_SYNC, span.read(after, 2)) else None


class Container(NamedTuple):
    demuxer: str
    start: bytes  # a pattern for the first bytes of a file
    after_element: Callable[[Span, int], int | None]
    has_header: bool = True  # whether that pattern marks only the start of a file, and no later element
    stated_size: Callable[[Span], int] | None = None  # finds how far the elements must reach, or 0 if that is unknown


CONTAINERS = [
    Container("mov", rb"....ftyp", _after_box),
    Container("mov", rb"....(moov|mdat|wide|free|skip)", _after_box, has_header=False),
    Container("matroska", re.escape(_EBML_HEADER), _after_matroska_element, stated_size=_matroska_size),
    Container("mpegts", rb"(G.{187}){3}", _after_transport_packet(188, 0), has_header=False),
    Container("mpegts", rb"(....G.{187}){3}", _after_transport_packet(192, 4), has_header=False),
    Container("mpegts", rb"(G.{203}){3}", _after_transport_packet(204, 0), has_header=False),
    Container("mpeg", rb"\0\0\x01\xba", _after_program_packet, has_header=False),
    Container("flv", rb"FLV\x01", _after_flv_tag),
    Container("asf", re.escape(_ASF_HEADER), _after_asf_object),
    Container("avi", rb"RIFF....AVI ", _after_avi_chunk, stated_size=_avi_size),
    Container("wv", rb"wvpk", _after_wavpack_block, has_header=False),
    Container("voc", re.escape(_VOC_HEADER), _after_voc_block),
    Container("nistsphere", _SPHERE_HEADER, _after_sphere_samples),
    Container("aac", _ADTS_SYNC, _after_adts_frame, has_header=False),
]
_LONGEST_START = 3 * 204


def find_part(span: Span) -> Part | None:
    """Returns the recording that starts the span, if it has one of these formats. It ends where its elements do."""
    if part := _voc_from_sox(span):
        return part
    head = span.read(0, _LONGEST_START)
    container = next((each for each in CONTAINERS if re.match(each.start, head, re.DOTALL)), None)
    if container is None:
        return None
    start = re.compile(container.start, re.DOTALL)
    stated_size = container.stated_size(span) if container.stated_size else 0
    if stated_size > span.size:
        raise cut_short(span, stated_size)
    at = 0
    while at < span.size and (after := container.after_element(span, at)) is not None:
        if after > span.size:
            raise cut_short(span, after)
        at = after
        if container.has_header and start.match(span.read(at, len(_VOC_HEADER))):
            break
    if at < stated_size:
        raise damaged_at(span, at, "elements")
    return Part([span.slice(0, at)], at, container.demuxer) if at > 0 else None
