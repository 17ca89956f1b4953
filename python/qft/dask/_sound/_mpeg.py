"""Follows a run of MPEG audio frames, as in an MP3 (ISO 11172-3 and 13818-3).

The format has no container. Each frame's header tells the frame's size, and an encoder may put a tag in the place of
the first frame, with the number of those that follow. A decoder skips what is no frame without a word.
"""
import functools
import re
from dataclasses import replace
from typing import NamedTuple

from ._part import Part, cut_short
from ._span import Span
from ._tags import is_filler

# Other bytes seldom hold this many headers, each where the one before says that it is.
_CONVINCING_FRAMES = 6
# The first frame is looked for within this many bytes.
_MOST_JUNK_BYTES = 1 << 20
# A decoder drops the encoder's delay and padding, which a tag states in 12 bits each.
_MOST_TRIMMED_SAMPLES = 2 * 4096

# The bit rates in kilobits per second, by whether it is MPEG-1 and by the layer.
_LOW_BIT_RATES = 0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160, 0
_BIT_RATES = {(True, 1): (0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448, 0),
              (True, 2): (0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 0),
              (True, 3): (0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 0),
              (False, 1): (0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256, 0),
              (False, 2): _LOW_BIT_RATES,
              (False, 3): _LOW_BIT_RATES}
# The sample rates, by the code of the version: MPEG-1, MPEG-2 and MPEG-2.5.
_SAMPLE_RATES = {3: (44100, 48000, 32000), 2: (22050, 24000, 16000), 0: (11025, 12000, 8000)}


class Frame(NamedTuple):
    size: int
    samples: int
    tag_at: int  # where a tag would lie in it, after the header and the side information
    sound: tuple[int, int, bool]  # the layer, the rate and whether it is mono, which the frames of a run share


@functools.lru_cache(maxsize=1024)
def _parse_header(header: int) -> Frame | None:
    def bits(lowest: int, count: int) -> int:
        return header >> lowest & (1 << count) - 1

    version, layer, rate_code = bits(19, 2), 4 - bits(17, 2), bits(10, 2)
    if bits(21, 11) != 0x7FF or version not in _SAMPLE_RATES or layer == 4 or rate_code == 3:
        return None
    is_mpeg1, is_mono, rate = version == 3, bits(6, 2) == 3, _SAMPLE_RATES[version][rate_code]
    bit_rate = 1000 * _BIT_RATES[is_mpeg1, layer][bits(12, 4)]
    if bit_rate == 0:
        return None
    samples = {1: 384, 2: 1152, 3: 1152 if is_mpeg1 else 576}[layer]
    slot_bytes = 4 if layer == 1 else 1
    slots = samples * bit_rate // (8 * slot_bytes * rate) + bits(9, 1)
    side_bytes = (17 if is_mono else 32) if is_mpeg1 else (9 if is_mono else 17)
    return Frame(slots * slot_bytes, samples, 4 + side_bytes, (layer, rate, is_mono))


def _frame_at(span: Span, at: int) -> Frame | None:
    return _parse_header(span.number(at, 4))


def _count_in_tag(span: Span, at: int, frame: Frame) -> int | None:
    """If the frame is a tag, returns how many frames that states, or 0 if it leaves the count out."""
    start = span.read(at, 54)
    if start[frame.tag_at:frame.tag_at + 4] in (b"Xing", b"Info"):
        has_count = span.number(at + frame.tag_at + 4, 4) & 1
        return span.number(at + frame.tag_at + 8, 4) if has_count else 0
    return span.number(at + 50, 4) if start[36:40] == b"VBRI" else None


def _starts_run(span: Span, at: int, frames: int) -> bool:
    """Tells whether that many frames of one kind lie in a row from this place on."""
    first = _frame_at(span, at)
    for _ in range(frames):
        frame = _frame_at(span, at)
        if frame is None or first is None or frame.sound != first.sound:
            return False
        at += frame.size
    return True


def find_part(span: Span) -> Part | None:
    """Returns the run of frames that starts the span, if one does. It ends where another file's tag or sound starts."""
    first = _frame_at(span, 0)
    if first is None or not _starts_run(span, 0, 2):
        return None
    stated = _count_in_tag(span, 0, first)
    count, end = (1 if stated is None else 0), first.size
    while (frame := _frame_at(span, end)) and frame.sound == first.sound:
        if (stated and count == stated) or _count_in_tag(span, end, frame) is not None:
            break
        count, end = count + 1, end + frame.size
    if end > span.size:
        raise cut_short(span, end)
    if stated and count < stated - 1:  # some encoders count the tag as a frame
        raise ValueError(f"it is damaged or cut short: its tag states {stated} MP3 frames, and {count} lie in a row")
    samples = count * first.samples
    return Part([span.slice(0, end)], end, "mp3", frames=range(samples - _MOST_TRIMMED_SAMPLES, samples + 1))


def find_part_after_junk(span: Span) -> Part | None:
    """Does what `find_part` does, for a run that may follow bytes of another kind, such as a tag's padding."""
    for match in re.finditer(rb"\xff(?=[\xe0-\xff])", span.read(0, _MOST_JUNK_BYTES)):
        at = match.start()
        if _starts_run(span, at, _CONVINCING_FRAMES) and (part := find_part(span.slice(at))):
            note = f"its first {at} bytes are no MP3 frames, and are left out"
            return replace(part, size=at + part.size, notes=() if is_filler(span.slice(0, at)) else (note,))
    return None
