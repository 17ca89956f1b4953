"""The tool on every generated mishap: its result is whole, or it is named as partial.

A file that holds all of its sound must be whole with no complaint, so that refusing everything cannot pass. The build
without FFmpeg may refuse a file instead, by saying what it lacks.
"""
import itertools
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np

import mishaps
from recordings import PLAIN_TOOL, needs_plain_tool
from tool import QFT, needs_encoders

# The one note that a whole file must get for its mishap, since silence was added or samples were converted.
DUE_NOTES = {"gap": "it is filled with silence", "rate": "that part is converted", "channels": "that part is converted"}
# What a build without FFmpeg reads by itself.
PLAIN_EXTENSIONS = {"wav", "w64", "aiff", "caf", "au", "flac", "mp3", "mp2", "ogg", "opus"}


def read_all(tool, cases, folder):
    """Yields each case with its samples, or None if it was refused, and the messages that name it."""
    for _, group in itertools.groupby(cases, lambda case: case.seed):
        group = list(group)
        with tempfile.TemporaryDirectory() as outputs:
            paths = [mishaps.make(case, folder) for case in group]
            result = subprocess.run([tool, "spectrum", *paths, "-n1", "--hop=1", "--kind=complex", "--scaling=none",
                                     "--format=npy", "-j1", "-o", outputs], capture_output=True, text=True)
            assert result.returncode in (0, 1), result.stderr
            for case, path in zip(group, paths):
                output = Path(outputs, f"{path.stem}.npy")
                samples = np.load(output)[:, :, 0].T.real if output.exists() else None
                yield case, samples, [line for line in result.stderr.splitlines() if f"'{path}' " in line]


@needs_encoders
class Mishaps(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)

    def check(self, tool, has_ffmpeg):
        for case, samples, messages in read_all(tool, mishaps.cases(), self.folder):
            with self.subTest(case.name, messages=messages):
                if not has_ffmpeg and any("without FFmpeg" in message for message in messages):
                    self.assertTrue(case.format.extension not in PLAIN_EXTENSIONS or case.damaged
                                    or case.mishap == "gap")
                elif case.damaged:
                    self.check_damaged(case, samples, messages)
                else:
                    self.check_whole(case, samples, messages)

    def check_damaged(self, case, samples, messages):
        if not messages:
            self.assertIsNone(mishaps.shortfall(case, self.folder, samples))
        elif samples is not None:
            # More than half of the file lies before the damage, and that much must be right.
            expected = mishaps.reference(case, self.folder)
            early = len(expected) // 5
            self.assertLess(np.std(samples[:early] - expected[:early]), 0.05 * np.std(expected))

    def check_whole(self, case, samples, messages):
        self.assertIsNotNone(samples)
        due = DUE_NOTES.get(case.mishap)
        self.assertEqual([message for message in messages if not (due and due in message)], [])
        self.assertIsNone(mishaps.shortfall(case, self.folder, samples))
        if case.mishap == "gap":
            self.assertEqual(len(messages), 1)

    def test_the_tool(self):
        self.check(QFT, os.environ.get("QFT_HAS_FFMPEG", "1") == "1")

    @needs_plain_tool
    def test_the_tool_without_ffmpeg(self):
        self.check(PLAIN_TOOL, has_ffmpeg=False)
