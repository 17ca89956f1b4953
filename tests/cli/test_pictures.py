"""Axes, the Welch average, and text in each format."""
import os
import shutil
import unittest
from xml.etree import ElementTree

import numpy as np
import scipy.signal
from PIL import Image

from tool import RATE, ToolTest, noise, wav

TONE = np.round(16000 * np.sin(2 * np.pi * 2000 / RATE * np.arange(RATE)))[:, None]


class Pictures(ToolTest):
    def plot(self, data, *flags):
        self.succeed("spectrum", self.write("in.wav", data), *flags, "-o", "out.png")
        return np.asarray(Image.open(self.folder / "out.png").convert("L"))[32:545, 104:1304]

    def test_a_tone_lies_where_each_axis_says(self):
        def mel(hertz):
            return 15 + 27 * np.log(hertz / 1000) / np.log(6.4)

        for flags, fraction in [("", 1 / 4), ("--axis log", 7 / 9), ("--axis mel", mel(2000) / mel(8000)),
                                ("--low-hz 1900 --high-hz 2300", 1 / 4), ("--axis log --low-hz 500", 1 / 2),
                                ("-n 8192", 1 / 4), ("-n 64", 1 / 4)]:
            with self.subTest(flags):
                column = self.plot(wav(TONE), *flags.split())[:, 600]
                self.assertAlmostEqual(np.flatnonzero(column == column.max()).mean(), 512 * (1 - fraction), delta=1.5)
                ink = self.plot(wav(TONE), "--welch", *flags.split()) < 150
                self.assertAlmostEqual(np.flatnonzero(ink[ink.any(axis=1)][0]).mean(), 1199 * fraction, delta=3)

    def test_a_radio_has_negative_frequencies(self):
        column = self.plot(wav(np.hstack([TONE, np.roll(TONE, -2)])[:, ::-1] * [1, -1]), "--iq")[:, 600]
        self.assertAlmostEqual(column.argmax(), 512 * (1 / 2 + 1 / 8), delta=1)

    def test_one_click_in_a_long_recording_is_kept(self):
        x = np.zeros((3_000_000, 1))
        x[2_000_000] = 30000
        lit = np.flatnonzero(self.plot(wav(x))[100] > 200)
        self.assertTrue(len(lit) > 0 and abs(lit - 800).max() <= 1, lit)

    def test_the_welch_average_is_scipys(self):
        x = noise(200_000, 2)
        expected = scipy.signal.welch(x.T / 32768, RATE, nperseg=1024, noverlap=768, detrend=False)[1]
        self.assert_close(self.spectrum(wav(x), "--welch", "--kind", "power", "--scaling", "density"), expected, 1e-6)
        self.assert_close(self.spectrum(wav(x), "--welch", "--scaling", "density"), 10 * np.log10(expected), 1e-6)

    @unittest.skipUnless(shutil.which("pdftotext"), "install poppler-utils")
    def test_a_name_stays_text(self):
        for name, shown in [("Grüße речь <b>&amp; %s.wav", None), (os.fsdecode(b"caf\xe9.wav"), "caf\ufffd.wav")]:
            self.write(name, wav(noise(4000, 2)))
            for flags in [], ["--welch"]:
                for output in "out.svg", "out.PDF":
                    self.succeed("spectrum", name, *flags, "-o", output)
                self.assertTrue(ElementTree.parse(self.folder / "out.svg").getroot().tag.endswith("svg"))
                text = self.shell("pdftotext out.PDF -").decode()
                for label in (shown or name) + ", channel 0", "channel 1", "Frequency (kHz)", "dBFS":
                    self.assertIn(label, text)

    def test_extreme_shapes(self):
        self.succeed("spectrum", self.write("in.wav", wav(noise(2000, 3))), "--width", 128, "--height", 16384,
                     "-o", "out.png")
        self.assertLess(np.asarray(Image.open(self.folder / "out.png").convert("L"))[-40:].min(), 100)  # the title
        for flags in "-n 1", "-n 2 --axis log", "-n 2000 --height 32 --axis mel", "--low-hz 100 --high-hz 100.01":
            for more in [], ["--welch"]:
                self.plot(wav(0 * noise(2000)), *flags.split(), *more)

    def test_ranges_that_cannot_be_drawn(self):
        self.write("in.wav", wav(TONE))
        self.refuse("above 0", "spectrum", "in.wav", "--axis", "log", "--low-hz", 0, output="out.png")
        self.refuse("Nyquist, 8000 Hz", "spectrum", "in.wav", "--low-hz", 9000, output="out.png")
        self.refuse("for pictures", "spectrum", "in.wav", "--high-hz", 900)
        self.refuse("no phase", "spectrum", "in.wav", "--welch", "--kind", "complex")
