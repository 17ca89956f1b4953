"""Rightful files of the rarer kinds, which one library or another reads wrongly or not at all."""
import os
import struct
import sys
import unittest
from unittest import mock

import numpy as np
from numpy.testing import assert_array_equal

from recordings import ID3V1, LIST, PLAIN_TOOL, VIDEO, Recordings, X, crc, needs_ffmpeg, needs_plain_tool
from tool import RATE, chunk, needs_encoders, noise, wav

PCM_GUID = bytes.fromhex("0100000000001000800000aa00389b71")


def wav_of_words(words, extensible=False):
    """A stereo WAV that states 24 bits and has 32-bit words."""
    layout = struct.pack("<HHIIHH", 0xFFFE if extensible else 1, 2, RATE, RATE * 8, 8, 32 if extensible else 24)
    if extensible:
        layout += struct.pack("<HHI", 22, 24, 0) + PCM_GUID
    return chunk(b"RIFF", b"WAVE" + chunk(b"fmt ", layout) + chunk(b"data", words.astype("<i4").tobytes()))


class Wav(Recordings):
    def test_many_data_chunks(self):
        header, samples = wav(X)[8:36], wav(X)[44:]
        for size in 2048, 1001:  # the second splits samples, and needs padding
            pieces = [chunk(b"kiwi", bytes(10)) + chunk(b"data", samples[at:at + size])
                      for at in range(0, len(samples), size)]
            data = chunk(b"RIFF", header + b"".join(pieces))
            self.assert_plain(data)
            self.assert_plain(data + LIST + ID3V1 + data, expected=np.concatenate([X, X]))
            assert_array_equal(self.samples(data, "--start", 0.25), X[4000:] / 32768)
            self.refuse("truncated", "spectrum", self.write("cut", data[:-100]))

    def test_24_bits_at_either_end_of_32(self):
        loud = np.concatenate([np.zeros((20000, 2), int), X * 256 + noise(len(X), 2, seed=2) % 256])
        for name, samples in ("loud", loud), ("quiet", loud >> 10), ("from 16 bits", X * 256):
            for extensible in False, True:
                kinds = {"high": samples << 8, "low under zeros": samples & 0xFFFFFF, "low under the sign": samples}
                if name == "from 16 bits":
                    del kinds["low under the sign"]  # these are the very words of quiet high samples
                for kind, words in kinds.items():
                    doubtful = (name, kind, extensible) == ("quiet", "high", False)
                    with self.subTest(name, kind=kind, extensible=extensible):
                        read = self.samples(wav_of_words(words, extensible), says="either end" if doubtful else None)
                        assert_array_equal(read, samples / 2 ** 23)

    def test_part_of_a_frame_at_the_end(self):
        self.assert_plain(wav(X, size=0xFFFFFFFF)[:-2], "2 bytes that are no whole sample", expected=X[:-1])

    def test_integers_of_more_than_32_bits(self):
        for width in range(5, 9):
            words = np.random.default_rng(width).integers(-2 ** 63, 2 ** 63, (9000, 2)) & -(1 << 64 - 8 * width)
            layout = struct.pack("<HHIIHH", 1, 2, RATE, RATE * 2 * width, 2 * width, 8 * width)
            samples = words.astype("<i8").reshape(-1, 1).view(np.uint8)[:, 8 - width:].tobytes()
            data = chunk(b"RIFF", b"WAVE" + chunk(b"fmt ", layout) + chunk(b"data", samples))
            assert_array_equal(self.samples(data, "--precision", "double"), words / 2 ** 63)

    @needs_encoders
    def test_64_bit_integers_from_ffmpeg(self):
        for muxer in "wav", "w64":
            self.assert_plain(self.made(f"ffmpeg -i plain.wav -c:a pcm_s64le -f {muxer} out"))


@needs_encoders
class Flac(Recordings):
    def flac(self, samples, rate=RATE):
        """Its header and its frames, each of which has 1024 samples."""
        data = self.made(f"flac --no-padding -b 1024 --force-raw-format --endian=little --sign=signed --bps=16 "
                         f"--channels={samples.shape[1]} --sample-rate={rate} -c "
                         f"{self.write('raw', samples.astype('<i2').tobytes())}")
        first_frame = data.index(b"\xff\xf8", 42)
        return data[:first_frame], data[first_frame:]

    def test_32_bits(self):
        words = X * 65536 + noise(len(X), 2, seed=2)
        self.write("raw", words.astype("<i4").tobytes())
        data = self.shell("flac --force-raw-format --endian=little --sign=signed --bps=32 --channels=2 "
                          "--sample-rate=48000 -c raw")
        assert_array_equal(self.samples(data, "--precision", "double"), words / 2 ** 31)

    def test_no_header(self):
        _, frames = self.flac(X)
        self.assert_plain(frames)
        self.assert_plain(frames[100:], expected=X[1024:])
        self.refuse("truncated", "spectrum", self.write("cut", frames[:-100]))

    def test_channels_that_change(self):
        wide = noise(2048, 4)
        header, four = self.flac(wide)
        _, two = self.flac(wide[:, :2])
        _, one = self.flac(wide[:, :1])
        expected = np.concatenate([wide, wide * [1, 1, 0, 0], wide[:, [0, 0, 0, 0]]])
        self.assert_plain(header + four + two + one, "changes to 1 channel", expected)
        mixed = (wide[:, :2] + wide[:, 2:].sum(1, keepdims=True)) / 3
        self.assert_close(self.samples(two + four, says="changes to 4 channels"),
                          np.concatenate([wide[:, :2], mixed]) / 32768, 1e-6)

    def test_a_rate_that_changes(self):
        header, first = self.flac(X)
        _, second = self.flac(X, rate=2 * RATE)
        samples = self.samples(header + first + second, says="at 32000 Hz after 0.50 s")
        self.assertEqual(len(samples), len(X) * 3 // 2)
        assert_array_equal(samples[:len(X)], X / 32768)

    def test_lost_frames_keep_their_length(self):
        # A stream of the first samples alone has the same first frames.
        long = noise(200 * 1024, 1)
        header, frames = self.flac(long)
        start, end = (len(self.flac(long[:count * 1024])[1]) for count in (20, 180))
        expected = long.copy()
        expected[20 * 1024:180 * 1024] = 0
        self.assert_plain(header + frames[:start] + frames[end:], "a gap of 10.24 s at 1.28 s", expected)

    def test_trimmed_by_copying(self):
        header, frames = self.flac(X)
        start = len(self.flac(X[:2048])[1])
        self.assert_plain(header + frames[start:], expected=X[2048:])
        self.assert_plain(header + frames[:start], "trimmed or truncated", expected=X[:2048])


@needs_encoders
class Mp3(Recordings):
    def test_no_resource_fork_is_looked_for(self):
        data = self.made("lame plain.wav out")
        expected = self.samples(data)
        (self.folder / ".AppleDouble").mkdir()
        assert_array_equal(self.samples(data), expected)
        self.write("._", b"resource fork")
        assert_array_equal(self.samples(data), expected)

    def test_a_free_bit_rate(self):
        for tag in "", "-t":
            with self.subTest(tag):
                first, second = (self.made(f"lame --freeformat -b {rate} {tag} plain.wav out") for rate in (100, 150))
                alone = [self.samples(first), self.samples(second)]
                self.assertAlmostEqual(len(alone[0]), len(X) + 1000, delta=1000)
                assert_array_equal(self.samples(first + second), np.concatenate(alone))
                self.assertGreater(len(self.samples(first[:-100], says="truncated")), len(X) - 1200)


def tak(samples):
    """A stereo TAK file. Its frames have 15 samples, which is so few that they are stored as they are."""
    def packed(*fields):
        bits = "".join(f"{value:0{width}b}"[::-1] for value, width in fields)
        return int(bits[::-1], 2).to_bytes((len(bits) + 7) // 8, "little")

    def checked(data):
        return data + crc(data, 24, 0x864CFB, start=0xB704CE).to_bytes(3, "little")

    codec, length = [(2, 6), (0, 4)], [(0, 4), (len(samples), 35)]
    layout = [(0, 3), (RATE - 6000, 18), (16 - 8, 5), (2 - 1, 4), (0, 1)]
    info = checked(packed(*codec, *length, *layout))
    data = b"tBaK\1" + len(info).to_bytes(3, "little") + info + bytes(4)
    for number, frame in enumerate(samples.reshape(-1, 15, 2)):
        sync, states_length_and_info = (0xA0FF, 16), (3, 3)
        header = [sync, states_length_and_info, (number, 21), (15 - 1, 16), *codec, *length, *layout, (0, 6)]
        data += checked(packed(*header))
        data += checked(frame.T.astype("<i2").tobytes())
    return data


def dff(stream):
    """A mono DSDIFF file at 2.8224 MHz."""
    def big_chunk(name, data):
        return name + struct.pack(">Q", len(data)) + data

    properties = (b"SND " + big_chunk(b"FS  ", struct.pack(">I", 2822400)) + big_chunk(b"CHNL", b"\0\1C   ")
                  + big_chunk(b"CMPR", b"DSD \0\0"))
    return big_chunk(b"FRM8", b"DSD " + big_chunk(b"FVER", b"\1\5\0\0") + big_chunk(b"PROP", properties)
                     + big_chunk(b"DSD ", stream))


@needs_ffmpeg
class OnlyFfmpeg(Recordings):
    def test_tak(self):
        data = tak(X[:1500])
        self.assert_plain(data, expected=X[:1500])
        self.samples(data[:len(data) // 2], says="truncated")

    def test_dff(self):
        data = dff(b"\xee" * 5000)  # three ones in four stand for half of full scale
        samples = self.samples(data)
        self.assertEqual(samples.shape, (5000, 1))
        self.assertLess(np.abs(samples[100:] - 0.5).max(), 1e-3)
        self.assertEqual(len(self.samples(data + data)), 10000)
        self.samples(data[:-1000], says="truncated")

    @needs_encoders
    def test_joined_files_that_count_their_samples(self):
        data = self.made("ffmpeg -i plain.wav -f tta out")
        self.assert_plain(data + data, expected=np.concatenate([X, X]))

    @needs_encoders
    def test_a_missing_chapter_track_is_no_damage(self):
        self.write("chapters", b";FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=0\nEND=2\ntitle=One\n")
        data = self.made("ffmpeg -i plain.wav -i chapters -map_chapters 1 -c:a alac -f ipod out")
        track_number = data.index(b"chap", data.index(b"tref")) + 4
        self.assert_plain(data[:track_number] + struct.pack(">I", 99) + data[track_number + 4:])

    @needs_encoders
    def test_a_picture_that_outlasts_the_sound_is_no_damage(self):
        for flags in "-c:a aac -f matroska", "-c:a aac -f flv", "-c:a adpcm_ms -f avi":
            data = self.made(f"ffmpeg -i plain.wav {VIDEO.replace('0.5', '4')} {flags} out")
            self.assertAlmostEqual(len(self.samples(data)), len(X) + 1024, delta=1024)

    @needs_encoders
    def test_a_video_that_is_cut_within_its_picture(self):
        for muxer in "mpeg", "vob", "mpegts":
            data = self.made(f"ffmpeg -i plain.wav {VIDEO.replace('0.5', '2')} -c:a mp2 -f {muxer} out")
            self.samples(data[:-100], says="truncated")
            if muxer != "mpegts":
                self.samples(data[:data.rindex(b"\0\0\1\xba") + 2], says="truncated")

    @needs_encoders
    @unittest.skipUnless(sys.platform == "linux", "it sets the path of Linux's loader")
    def test_an_ffmpeg_that_fails_to_load(self):
        name = self.write("in", self.made("ffmpeg -i plain.wav -f ipod out"))
        for version in range(59, 70):
            self.write(f"libavcodec.so.{version}", b"no library")
        with mock.patch.dict(os.environ, LD_LIBRARY_PATH=str(self.folder)):
            self.refuse(str(self.folder / "libavcodec.so."), "spectrum", name)


@needs_plain_tool
class FlacWithoutFfmpeg(Flac):
    tool = PLAIN_TOOL
