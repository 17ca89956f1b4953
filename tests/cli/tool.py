"""Runs the qft tool in a scratch folder, on WAV files built byte by byte."""
import os
import shutil
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

QFT = os.environ["QFT_TOOL"]
RATE = 16000
# The programs that make the tests' recordings.
ENCODERS = "ffmpeg", "flac", "lame", "sox"
needs_encoders = unittest.skipUnless(all(map(shutil.which, ENCODERS)), f"install {ENCODERS}")


def chunk(name, data, size=None):
    return name + struct.pack("<I", len(data) if size is None else size) + data + b"\0" * (len(data) % 2)


def wav(samples, bits=16, extensible=False, before=b"", after=b"", size=None, rate=RATE):
    """`samples` is (frames, channels) of 16-bit values. `size` replaces both length fields."""
    channels = samples.shape[1]
    wide = (samples.astype("<i4") << 16).reshape(-1, 1).view(np.uint8)
    block = channels * bits // 8
    layout = struct.pack("<HHIIHH", 0xFFFE if extensible else 1, channels, rate, rate * block, block, bits)
    if extensible:
        layout += struct.pack("<HHI", 22, bits, 0) + bytes.fromhex("0100000000001000800000aa00389b71")
    data = chunk(b"data", wide[:, 4 - bits // 8:].tobytes(), size)
    return chunk(b"RIFF", b"WAVE" + chunk(b"fmt ", layout) + before + data + after, size)


def noise(frames, channels=1, seed=1):
    return np.random.default_rng(seed).integers(-20000, 20000, (frames, channels))


class ToolTest(unittest.TestCase):
    tool = QFT

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, data):
        (self.folder / name).write_bytes(data)
        return name

    def run_tool(self, *args, stdin=b""):
        return subprocess.run([self.tool, *map(str, args)], cwd=self.folder, input=stdin, capture_output=True)

    def shell(self, command):
        """Other programs make the files. Returns what the command prints."""
        return subprocess.run(command, shell=True, cwd=self.folder, capture_output=True, check=True).stdout

    def samples(self, data, *flags, says=None):
        """What the tool reads from a file or its bytes, as [frame][channel]. It is silent, or `says` that."""
        name = data if isinstance(data, str) else self.write("in", data)
        result = self.run_tool("spectrum", name, "-n1", "--hop=1", "--kind=complex", "--scaling=none", *flags,
                               "-o", "samples.npy")
        self.assertEqual(result.returncode, 0, result.stderr)
        if says:
            self.assertIn(says, result.stderr.decode())
        else:
            self.assertEqual(result.stderr, b"")
        return np.real_if_close(np.load(self.folder / "samples.npy")[:, :, 0].T, 1.01)

    def succeed(self, *args, stdin=b""):
        result = self.run_tool(*args, stdin=stdin)
        self.assertEqual((result.returncode, result.stderr), (0, b""))
        return result.stdout.decode()

    def refuse(self, cause, *args, output="out.npy", stdin=b""):
        """The tool names the cause, fails, keeps an existing output and leaves no file behind."""
        self.write(output, b"precious")
        before = sorted(self.folder.iterdir())
        result = self.run_tool(*args, "-o", output, stdin=stdin)
        self.assertIn(result.returncode, (1, 2), args)
        self.assertIn(cause, result.stderr.decode())
        self.assertEqual((self.folder / output).read_bytes(), b"precious")
        self.assertEqual(sorted(self.folder.iterdir()), before)

    def spectrum(self, data, *flags):
        self.succeed("spectrum", self.write("in.wav", data), *flags, "-o", "out.npy")
        return np.load(self.folder / "out.npy")

    def assert_close(self, actual, expected, tolerance):
        self.assertEqual(actual.shape, expected.shape)
        self.assertLess(np.abs(actual - expected).max(), tolerance * np.abs(expected).max())
