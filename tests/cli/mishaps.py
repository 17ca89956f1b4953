"""Recordings that have met with mishaps, and what a reader must make of them.

Each case crosses a format (a codec in a container) with one mishap. The ffmpeg program makes the file from seeded
noise, and its own decoding is the reference. This module needs only numpy and that program:

    for case in mishaps.cases():
        path = mishaps.make(case, folder)
        samples = read(path)  # [frame][channel], at case.format.rate
        assert mishaps.shortfall(case, folder, samples) is None  # or else the reader must have said so

A file that is not `case.damaged` holds all of its sound, so a reader has no reason to call it damaged.
`reference(case, folder)` gives the whole recording's samples. QFT_MISHAP_SEEDS=20 repeats each case with 20 seeds.

Starting ffmpeg costs more than coding a short clip. So the first call for a format and seed makes the files of all its
mishaps, in three runs, and later calls with the same folder find them there.
"""
import os
import subprocess
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np


@dataclass(frozen=True)
class Format:
    codec: str  # ffmpeg's encoder
    muxer: str
    extension: str
    rate: int = 16000
    other_rate: int = 22050  # for the mishap "rate"
    options: str = ""
    lossless: bool = False
    clocked: bool = False  # whether its timestamps can tell of a gap
    video: str = ""  # the encoder of a picture that it can also hold
    pipes: bool = True  # whether ffmpeg can write it with no seek

    @property
    def name(self):
        return f"{self.codec}-{self.extension}"


SHORT_PAGES = "-page_duration 100000"
FORMATS = [
    Format("pcm_s16le", "wav", "wav", lossless=True),
    Format("pcm_f32le", "w64", "w64", lossless=True),
    Format("pcm_s24be", "aiff", "aiff", lossless=True),
    Format("pcm_s16be", "caf", "caf", lossless=True),
    Format("pcm_mulaw", "au", "au", lossless=True),
    Format("pcm_s16le", "voc", "voc", lossless=True),
    Format("flac", "flac", "flac", lossless=True),
    Format("wavpack", "wv", "wv", options="-frame_size 2000", lossless=True),
    Format("libmp3lame", "mp3", "mp3"),
    Format("mp2", "mp2", "mp2", options="-b:a 64k"),
    Format("aac", "adts", "aac"),
    Format("ac3", "ac3", "ac3", rate=32000, other_rate=48000),
    Format("libvorbis", "ogg", "ogg", options=SHORT_PAGES),
    Format("libopus", "opus", "opus", rate=48000, other_rate=24000, options=SHORT_PAGES, clocked=True),
    Format("flac", "oga", "oga", options=SHORT_PAGES, lossless=True),
    Format("aac", "ipod", "m4a", options="-movflags faststart", pipes=False),
    Format("alac", "mov", "mov", options="-movflags faststart", lossless=True, video="mpeg4", pipes=False),
    Format("aac", "matroska", "mkv", clocked=True, video="mpeg4"),
    Format("flac", "matroska", "mka", lossless=True, clocked=True),
    Format("libopus", "webm", "webm", rate=48000, other_rate=24000, clocked=True),
    Format("aac", "mpegts", "ts", clocked=True, video="mpeg2video"),
    Format("ac3", "mpegts", "m2ts", rate=32000, other_rate=48000, clocked=True, video="mpeg2video"),
    Format("mp2", "mpeg", "mpg", options="-b:a 64k", video="mpeg1video"),
    Format("aac", "flv", "flv", clocked=True, video="flv"),
    Format("wmav2", "asf", "wma", options="-b:a 48k", clocked=True),
    Format("libmp3lame", "avi", "avi"),
]

MISHAPS = {
    "none": "as the encoder left it",
    "piped": "written with no seek, so that its header has no length",
    "remuxed": "copied to Matroska and back, with no decoding",
    "trimmed": "its start was cut off by a copy, with no decoding",
    "joined": "followed by a second file",
    "rate": "followed by a file at another rate",
    "channels": "followed by a mono file",
    "gap": "packets were lost before it was written, and its timestamps show that",
    "late": "a video whose sound starts after its picture",
    "cut": "its last bytes are missing",
    "hole": "bytes are missing from its middle",
}
SECOND_CLIPS = {"joined": "second", "rate": "other-rate", "channels": "mono"}


@dataclass(frozen=True)
class Case:
    format: Format
    mishap: str
    seed: int

    @property
    def name(self):
        """That of its file."""
        return f"{self.format.name}-{self.seed}-{self.mishap}.{self.format.extension}"

    @property
    def damaged(self):
        """Whether part of the recording's sound is missing from the file's bytes."""
        return self.mishap in ("cut", "hole")


def cases():
    seeds = range(int(os.environ.get("QFT_MISHAP_SEEDS", "1")))
    return [Case(format, mishap, seed) for seed in seeds for format in FORMATS for mishap in _mishaps_of(format)]


def make(case, folder):
    """The path of the case's file in `folder`. What it is made from lies in the hidden folder .clips there."""
    path = Path(folder) / case.name
    if not path.exists():
        _Workshop(case, folder).make_all()
    return path


def reference(case, folder):
    """The whole recording as [frame][channel], in stereo at the format's rate. For a damaged file, as it once was."""
    make(case, folder)
    workshop = _Workshop(case, folder)
    return np.concatenate([workshop.decoded(clip) for clip in _clips_of(case)])


def shortfall(case, folder, samples):
    """None if `samples` are the whole recording, with each sound at its time. Otherwise, how they differ."""
    expected = reference(case, folder)
    slack = round(_slack_seconds(case) * case.format.rate)
    if samples.shape[1:] != expected.shape[1:] or abs(len(samples) - len(expected)) > slack:
        return f"the shape is {samples.shape}, and not {expected.shape}"
    if case.format.lossless and slack == 0:
        return None if np.array_equal(samples, expected) else "the samples differ"
    width = case.format.rate // 10
    starts = range(0, len(expected) - slack - width + 1, width)
    wrong = [start for start in starts if not _holds(samples, expected[start:start + width], start, slack)]
    # A decoder carries its state over a seam, where the reference starts afresh.
    excused = 3 if case.mishap in (*SECOND_CLIPS, "gap", "late") else 0
    return None if len(wrong) <= excused else f"the sound differs at the frames {wrong}"


def _mishaps_of(format):
    possible = {"piped": format.pipes, "gap": format.clocked, "late": format.video}
    return [mishap for mishap in MISHAPS if possible.get(mishap, True)]


def _clips_of(case):
    """The clips whose decodings, one after another, are the case's whole recording."""
    if case.mishap in SECOND_CLIPS:
        return ["none", SECOND_CLIPS[case.mishap]]
    # ffmpeg cannot read all that it pipes, and a lossless clip has the same samples either way.
    return ["none" if case.damaged or (case.mishap == "piped" and case.format.lossless) else case.mishap]


def _slack_seconds(case):
    """How far a sound may lie from its place in the reference."""
    if case.mishap in ("gap", "late"):
        return 0.005  # timestamps are rounded to milliseconds
    if case.mishap == "rate":
        return 0.001  # resamplers round the length differently
    return 0


def _holds(samples, piece, start, slack):
    """Whether `piece` lies in `samples` within `slack` frames of `start`, with an error under 5% of the noise."""
    near = samples[max(start - slack, 0):start + len(piece) + slack]
    energy = np.convolve(near[:, 0] ** 2, np.ones(len(piece)), "valid")
    best = np.argmin(energy - 2 * np.correlate(near[:, 0], piece[:, 0], "valid"))
    return np.sqrt(np.mean((near[best:best + len(piece)] - piece) ** 2)) < 0.05 * _Workshop.LEVEL


class _Workshop:
    """Makes the files of one format and seed. A clip is one run of the encoder, and a file is one or two clips."""

    LEVEL = 0.1  # the root mean square of the noise
    VIDEO = "-f lavfi -i color=s=32x32:r=25:d=3"

    def __init__(self, case, folder):
        self.format, self.seed, self.folder = case.format, case.seed, Path(folder)
        self.clips = self.folder / ".clips" / f"{self.format.name}-{self.seed}"
        self.random = np.random.default_rng([self.seed, zlib.crc32(self.format.name.encode())])

    def decoded(self, clip):
        return np.fromfile(self.clips / f"{clip}.f32", "<f4").reshape(-1, 2)

    def make_all(self):
        self.clips.mkdir(parents=True, exist_ok=True)
        mishaps = _mishaps_of(self.format)
        self.encode(mishaps)
        self.copy()
        own_cases = [Case(self.format, mishap, self.seed) for mishap in mishaps]
        self.decode(sorted({clip for case in own_cases for clip in _clips_of(case)}))
        for case in own_cases:
            (self.folder / case.name).write_bytes(self.assemble(case.mishap))

    def ffmpeg(self, arguments):
        """Returns what it writes to the pipe."""
        result = subprocess.run(["ffmpeg", "-nostdin", "-y", "-v", "error", *arguments.split()], cwd=self.clips,
                                capture_output=True)
        if result.returncode != 0:
            raise RuntimeError(f"ffmpeg {arguments}: {result.stderr.decode()}")
        return result.stdout

    def noise(self, name):
        """The arguments for about two seconds of stereo noise below 1 kHz, which all codecs and resamplers keep."""
        frames = int(self.format.rate * self.random.uniform(1.8, 2.2))
        spectrum = np.fft.rfft(self.random.normal(size=(frames, 2)), axis=0)
        spectrum[np.fft.rfftfreq(frames, 1 / self.format.rate) > 1000] = 0
        samples = np.fft.irfft(spectrum, frames, axis=0)
        np.round(samples * 32768 * self.LEVEL / samples.std()).astype("<i2").tofile(self.clips / name)
        return f"-f s16le -ar {self.format.rate} -ac 2 -i {name}"

    def encode(self, mishaps):
        format = self.format
        sound = f"-c:a {format.codec} {format.options} -f {format.muxer}"
        gap_start, gap_seconds, delay = self.random.uniform([0.4, 0.3, 0.3], [0.7, 0.7, 0.8])
        arguments = [self.noise("first.s16"), self.noise("second.s16"), self.VIDEO,
                     f"-itsoffset {delay}", self.noise("late.s16"),
                     f"-map 0 {sound} none", f"-map 1 {sound} second",
                     f"-map 1 -ar {format.other_rate} {sound} other-rate", f"-map 1 -ac 1 {sound} mono"]
        if "piped" in mishaps:
            arguments.append(f"-map 0 {sound} -")
        if "gap" in mishaps:
            lose = f"aselect='not(between(t,{gap_start},{gap_start + gap_seconds}))'"
            arguments.append(f"-map 0 -af {lose} {sound} gap")
        if "late" in mishaps:
            arguments.append(f"-map 2 -map 3 -c:v {format.video} {sound} late")
        arguments.append(f"-map 0 -c:a {format.codec} -f matroska matroska")
        (self.clips / "piped").write_bytes(self.ffmpeg(" ".join(arguments)))

    def copy(self):
        copied = f"-c copy {self.format.options} -f {self.format.muxer}"
        start = self.random.uniform(0.3, 0.9)
        self.ffmpeg(f"-i matroska -i none -map 0 {copied} remuxed -map 1 -ss {start} {copied} trimmed")

    def decode(self, clips):
        """Joined files are decoded one by one, because ffmpeg stops after the first in most containers."""
        filters = {"gap": "-af aresample=async=1:min_hard_comp=0.1",
                   "late": "-af aresample=async=1:min_hard_comp=0.1:first_pts=0",
                   "mono": "-af pan=stereo|c0=c0|c1=c0"}
        arguments = [f"-i {clip}" for clip in clips]
        for index, clip in enumerate(clips):
            arguments.append(f"-map {index}:a {filters.get(clip, '')} -ar {self.format.rate} -f f32le {clip}.f32")
            if clip == "late":  # ffmpeg counts time from the earliest track that is in use
                arguments.append(f"-map {index}:v -c copy -f null -")
        self.ffmpeg(" ".join(arguments))

    def assemble(self, mishap):
        whole = (self.clips / "none").read_bytes()
        if mishap in SECOND_CLIPS:
            return whole + (self.clips / SECOND_CLIPS[mishap]).read_bytes()
        # An odd count of bytes is seldom a whole number of packets, whose loss might leave no trace.
        if mishap == "cut":
            return whole[:int(len(whole) * self.random.uniform(0.55, 0.8)) | 1]
        if mishap == "hole":
            start = int(len(whole) * self.random.uniform(0.55, 0.65))
            return whole[:start] + whole[start + (int(len(whole) * self.random.uniform(0.1, 0.15)) | 1):]
        return (self.clips / mishap).read_bytes()
