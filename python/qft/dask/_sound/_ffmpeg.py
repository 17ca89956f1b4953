"""Decodes a part with FFmpeg, through the package PyAV, and checks that it used all the bytes and covered the time.

FFmpeg is given bytes and no name, only demuxers that hold their own sound, and no protocol to open anything else with.
"""
import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._arrays import Array
from .._resampling import resampled
from ._part import BLOCK_VALUES, Block, Part, require_frames
from ._span import SplicedFile
from ._tags import MOST_TEXT_BYTES
from ._timeline import SHORTEST_GAP_SECONDS, TimedBlock, Timeline

# The demuxers that are tried on a part of unknown structure.
_OTHER_DEMUXERS = "ac3,amr,ape,dsf,dts,eac3,flac,iff,ircam,loas,mpc,mpc8,mxf,rm,shn,sox,tak,truehd,tta"
# The timestamps of these come from the file. The other demuxers only count the samples or the bytes.
_CLOCKED_DEMUXERS = {"asf", "avi", "flv", "matroska", "mov", "mpeg", "mpegts", "mxf", "ogg", "rm"}
# These state the length of a track. The others only estimate it, or state that of the longest track.
_DEMUXERS_WITH_LENGTH = {"ape", "dsf", "mov", "mxf", "nistsphere", "tak", "tta", "wv"}
# A stated length may include the encoder's delay and padding, which a decoder drops.
_LENGTH_SLACK_SECONDS = 0.25
# FFmpeg leaves this for the length of an AVI's track if it cannot come back to the header.
_UNKNOWN_AVI_LENGTH = 1 << 30
# A decoder may drop this much from the start of a track, as the encoder's delay.
_LONGEST_CODEC_DELAY_SECONDS = 0.25
# The frames of these codecs have checksums, or can be told from junk. Unless asked, the decoder conceals what fails.
_CHECKED_CODECS = {"ac3", "ape", "eac3", "flac", "tak", "tta", "wavpack"}
# FFmpeg decodes all Opus at this rate.
_OPUS_RATE = 48000
# FFmpeg puts surround channels into the order of WAV. For each count of them, this takes them back to that of Ogg.
_VORBIS_ORDERS = {3: [0, 2, 1], 5: [0, 2, 1, 3, 4], 6: [0, 2, 1, 4, 5, 3], 7: [0, 2, 1, 5, 6, 4, 3],
                  8: [0, 2, 1, 6, 7, 4, 5, 3]}
_SAMPLE_TYPES = {"u8": "u1", "s16": "i2", "s32": "i4", "s64": "i8", "flt": "f4", "dbl": "f8"}


def _import_av() -> Any:
    try:
        import av
    except ImportError as error:
        raise ValueError(f"it takes FFmpeg to read, and PyAV cannot be loaded ({error}); install the package av, "
                         "or pass a reader") from None
    return av


def is_installed() -> bool:
    try:
        _import_av()
    except ValueError:
        return False
    return True


def _samples_of(frame: Any) -> Array:
    """Converts one of FFmpeg's frames to float32, as [channel][sample]."""
    dtype, channels = np.dtype(_SAMPLE_TYPES[frame.format.packed.name]), frame.layout.nb_channels
    if frame.format.is_planar:
        values = np.stack([np.frombuffer(plane, dtype, frame.samples) for plane in frame.planes[:channels]])
    else:
        values = np.frombuffer(frame.planes[0], dtype, frame.samples * channels).reshape(-1, channels).T
    samples = values.astype(np.float32)
    if dtype.kind == "u":
        samples -= 128
    if dtype.kind != "f":
        samples /= np.float32(1 << 8 * dtype.itemsize - 1)
    return samples


def _main_track(container: Any, notes: list[str]) -> Any:
    """Returns the sound track that is marked as the default, or else the first."""
    tracks = list(container.streams.audio)
    if not tracks:
        raise ValueError("it has no sound track")
    track = next((track for track in tracks if track.disposition & track.disposition.default), tracks[0])
    if len(tracks) > 1:
        notes.append(f"it has {len(tracks)} sound tracks, and only number {tracks.index(track) + 1} is read")
    if track.codec_context is None:
        raise ValueError("FFmpeg has no decoder for its sound")
    return track


class _Decoding:
    """The decoding of one track, with the account of the bytes that it has used."""

    def __init__(self, container: Any, track: Any) -> None:
        self._container, self._track = container, track
        self.demuxer: str = container.format.name.partition(",")[0]
        self.used_up_to = 0
        self._origin: float | None = None  # the time on the file's clock at which the recording starts
        self._first_packet_at: float | None = None
        if track.codec_context.name in _CHECKED_CODECS:
            track.codec_context.options = {"err_detect": "crccheck+explode"}

    def frames(self) -> Iterator[TimedBlock]:
        for packet in self._container.demux(self._track):
            if packet.is_corrupt:
                raise ValueError(f"it is damaged: a packet near byte {self.used_up_to} is incomplete")
            self.used_up_to = max(self.used_up_to, packet.pos or 0) + packet.size
            if self._first_packet_at is None and packet.pts is not None:
                self._first_packet_at = float(packet.pts * self._track.time_base)
            for frame in packet.decode():
                if frame.is_corrupt:
                    raise ValueError(f"it is damaged: a packet before byte {self.used_up_to} cannot be decoded")
                if frame.samples > 0:
                    yield TimedBlock(Block(frame.sample_rate, _samples_of(frame)), self._timestamp(frame))

    def _timestamp(self, frame: Any) -> float | None:
        if self.demuxer not in _CLOCKED_DEMUXERS or frame.pts is None:
            return None
        seconds = float(frame.pts * self._track.time_base)
        if self._origin is None:
            self._origin = self._find_origin(seconds)
        return seconds - self._origin

    def _find_origin(self, first_frame_at: float) -> float:
        """Returns the start of the earliest picture or other sound if this track is late, or else of its first frame.

        A track is not late just because its decoder drops the encoder's delay. The tool follows the same rule.
        """
        pictures = [video for video in self._container.streams.video
                    if not video.disposition & video.disposition.attached_pic]
        others_start = min((float(other.start_time * other.time_base)
                            for other in (*pictures, *self._container.streams.audio)
                            if other.index != self._track.index and other.start_time is not None), default=math.inf)
        first_packet_at = first_frame_at if self._first_packet_at is None else self._first_packet_at
        is_late = (first_packet_at - others_start >= SHORTEST_GAP_SECONDS
                   or first_frame_at - others_start >= _LONGEST_CODEC_DELAY_SECONDS)
        return others_start if is_late else first_frame_at

    def require_length(self, seconds: float) -> None:
        if self.demuxer in _DEMUXERS_WITH_LENGTH and self._track.duration is not None:
            stated = float(self._track.duration * self._track.time_base)
            if self._track.frames == 0:  # an MP4 in fragments states where its clock ends, and that may start late
                stated -= max(self._origin or 0, 0)
            if seconds < stated - _LENGTH_SLACK_SECONDS:
                raise ValueError(f"it is cut short: its header states {stated:.2f} s, and it has {seconds:.2f} s")

    def note_empty_chunks(self, seconds: float, notes: list[str]) -> None:
        """An AVI marks a gap with empty chunks. Its header counts them, but FFmpeg passes over them with no trace."""
        if self.demuxer == "avi" and self._track.frames != _UNKNOWN_AVI_LENGTH:
            stated = float(self._track.frames * self._track.time_base)
            if seconds < stated - _LENGTH_SLACK_SECONDS:
                notes.append(f"its header states {stated:.2f} s, and its sound lasts {seconds:.2f} s; it may start "
                             "late or have gaps, so its times are early by up to the difference")


def _gathered(blocks: Iterator[Block]) -> Iterator[Block]:
    """Joins a codec's short frames into blocks, as far as they have the same rate and channels."""
    for (rate, _), alike in itertools.groupby(blocks, lambda block: (block.rate, len(block.samples))):
        pending: list[Array] = []
        values = 0
        for block in alike:
            pending.append(block.samples)
            values += block.samples.size
            if values >= BLOCK_VALUES:
                yield Block(rate, np.concatenate(pending, axis=1))
                pending, values = [], 0
        if pending:
            yield Block(rate, np.concatenate(pending, axis=1))


def _checked_blocks(container: Any, part: Part, size: int, notes: list[str]) -> Iterator[Block]:
    decoding = _Decoding(container, _main_track(container, notes))
    timeline, frames = Timeline(decoding.frames(), notes), 0
    for block in _gathered(iter(timeline)):
        frames += block.samples.shape[1]
        yield block
    require_frames(part, frames)
    decoding.require_length(timeline.seconds)
    decoding.note_empty_chunks(timeline.seconds, notes)
    is_only_sound = part.demuxer is None and decoding.demuxer not in _CLOCKED_DEMUXERS
    if is_only_sound and decoding.used_up_to + MOST_TEXT_BYTES < size:
        raise ValueError(f"only {decoding.used_up_to} of its {size} bytes are decoded, and the rest would be left out")


def _decode_at_own_rate(part: Part, notes: list[str]) -> Iterator[Block]:
    av = _import_av()
    file = SplicedFile(part.pieces)
    limits = {"format_whitelist": part.demuxer or _OTHER_DEMUXERS, "protocol_whitelist": "none"}
    is_open = False
    try:
        with av.open(file, "r", format=part.demuxer, container_options=limits, metadata_errors="ignore") as container:
            is_open = True
            yield from _checked_blocks(container, part, file.size, notes)
    except av.FFmpegError as error:
        if is_open or part.demuxer is not None:
            raise ValueError(f"it is damaged or cut short: FFmpeg cannot decode it ({error.strerror})") from None
        raise ValueError("it is no recording of a format that qft knows; pass a reader for it") from None
    finally:
        file.raise_any_error()


def _in_vorbis_order(block: Block) -> Block:
    order = _VORBIS_ORDERS.get(len(block.samples))
    return block if order is None else Block(block.rate, block.samples[order])


def decode(part: Part, notes: list[str]) -> Iterator[Block]:
    """Yields the part's sound, and adds to `notes` what a user should know of it.

    A file's features must not depend on which decoder read it, so the rate and the order of channels are libsndfile's.
    """
    blocks = _decode_at_own_rate(part, notes)
    if part.has_vorbis_order:
        blocks = map(_in_vorbis_order, blocks)
    rate = part.opus_rate
    if rate is None or rate == _OPUS_RATE:
        return blocks
    return (Block(rate, samples) for samples in resampled((block.samples for block in blocks), _OPUS_RATE, rate))
