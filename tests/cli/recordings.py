"""What the tests of reading share: one run of samples, the tags that files carry, and ways to make and judge a file."""
import os
import struct
import unittest

import numpy as np
from numpy.testing import assert_array_equal

from tool import ToolTest, chunk, noise, wav

X = noise(8002, 2)
ID3V1 = b"TAG" + b"title".ljust(125, b"\0")
ID3V2 = b"ID3\3\0\0\0\0\1\0" + bytes(128)
APE = b"\5\0\0\0\0\0\0\0Title\0hello" + b"APETAGEX" + struct.pack("<IIII8x", 2000, 51, 1, 0)
LYRICS = b"LYRICSBEGININD0000210" + b"000021LYRICS200"
TAGS = ID3V1, ID3V2, APE, APE + LYRICS + ID3V1
LIST = chunk(b"LIST", b"INFO" + chunk(b"INAM", b"title"))
VIDEO = "-f lavfi -i color=s=32x32:d=0.5"  # an input for ffmpeg

PLAIN_TOOL = os.environ.get("QFT_PLAIN_TOOL")
needs_ffmpeg = unittest.skipUnless(os.environ.get("QFT_HAS_FFMPEG", "1") == "1", "the tool has no FFmpeg")
needs_plain_tool = unittest.skipUnless(PLAIN_TOOL, "it needs a build without FFmpeg")


def crc(data, bits, generator, start=0):
    """A checksum that takes each byte's top bit first, as those of Ogg and TAK do."""
    value = start
    for byte in data:
        value ^= byte << (bits - 8)
        for _ in range(8):
            value = (value << 1) ^ (generator | 1 << bits if value >> (bits - 1) else 0)
    return value


class Recordings(ToolTest):
    def made(self, command, samples=X):
        """The file that a command makes from plain.wav, which holds the samples. It writes `out`, or to its pipe."""
        self.write("plain.wav", wav(samples))
        (self.folder / "out").unlink(missing_ok=True)
        return self.shell(command) or (self.folder / "out").read_bytes()

    def decoded_by_ffmpeg(self, data, channels=2):
        floats = self.shell(f"ffmpeg -i {self.write('reference', data)} -f f32le -")
        return np.frombuffer(floats, "<f4").reshape(-1, channels)

    def assert_plain(self, data, says=None, expected=X):
        """The tool reads exactly these 16-bit samples. It is silent, or `says` that."""
        assert_array_equal(self.samples(data, says=says), expected / 32768)
