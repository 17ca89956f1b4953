"""Axes, the Welch average, and text in each format."""
import os
import shutil
import unittest
from xml.etree import ElementTree

import numpy as np
import scipy.signal

from pictures import PLOT_WIDTH, column_at, lightness, plot_of, row_at
from tool import RATE, ToolTest, noise, wav

# A second of 2 kHz, which is a quarter of the way to Nyquist.
TONE = np.round(16000 * np.sin(2 * np.pi * 2000 / RATE * np.arange(RATE)))[:, None]
MIDDLE = PLOT_WIDTH // 2


class Pictures(ToolTest):
    def plot(self, data, *flags):
        self.succeed("spectrum", self.write("in.wav", data), *flags, "-o", "out.png")
        return plot_of(self.folder / "out.png")

    def test_a_tone_lies_where_each_axis_says(self):
        def mel(hertz):
            return 15 + 27 * np.log(hertz / 1000) / np.log(6.4)

        for flags, fraction in [("", 1 / 4), ("--axis log", 7 / 9), ("--axis mel", mel(2000) / mel(8000)),
                                ("--low-hz 1900 --high-hz 2300", 1 / 4), ("--axis log --low-hz 500", 1 / 2),
                                ("-n 8192", 1 / 4), ("-n 64", 1 / 4)]:
            with self.subTest(flags):
                column = self.plot(wav(TONE), *flags.split())[:, MIDDLE]
                lightest_rows = np.flatnonzero(column == column.max())
                self.assertAlmostEqual(lightest_rows.mean(), row_at(fraction), delta=1.5)
                # An average has its frequencies across, and the curve's peak is its highest ink.
                ink = self.plot(wav(TONE), "--welch", *flags.split()) < 150
                highest_row = ink[ink.any(axis=1)][0]
                self.assertAlmostEqual(np.flatnonzero(highest_row).mean(), column_at(fraction), delta=3)

    def test_a_radio_has_negative_frequencies(self):
        sine, cosine = TONE, np.roll(TONE, -2)  # two samples are a quarter of its period
        column = self.plot(wav(np.hstack([cosine, -sine])), "--iq")[:, MIDDLE]
        # The axis runs from -8 to 8 kHz, and this tone is at -2 kHz.
        self.assertAlmostEqual(column.argmax(), row_at(3 / 8), delta=1)

    def test_one_click_in_a_long_recording_is_kept(self):
        x = np.zeros((3_000_000, 1))
        x[2_000_000] = 30000
        any_row = self.plot(wav(x))[100]
        lit_columns = np.flatnonzero(any_row > 200)
        self.assertGreater(len(lit_columns), 0)
        self.assertLessEqual(abs(lit_columns - PLOT_WIDTH * 2 // 3).max(), 1)

    def test_the_welch_average_is_scipys(self):
        x = noise(200_000, 2)
        expected = scipy.signal.welch(x.T / 32768, RATE, nperseg=1024, noverlap=768, detrend=False)[1]
        self.assert_close(self.spectrum(wav(x), "--welch", "--kind", "power", "--scaling", "density"), expected, 1e-6)
        self.assert_close(self.spectrum(wav(x), "--welch", "--scaling", "density"), 10 * np.log10(expected), 1e-6)

    @unittest.skipUnless(shutil.which("pdftotext"), "install poppler-utils")
    def test_a_name_stays_text(self):
        markup, latin_1 = "Grüße речь <b>&amp; %s.wav", os.fsdecode(b"caf\xe9.wav")
        for name, shown in (markup, markup), (latin_1, "caf\ufffd.wav"):
            self.write(name, wav(noise(4000, 2)))
            for flags in [], ["--welch"]:
                for output in "out.svg", "out.PDF":
                    self.succeed("spectrum", name, *flags, "-o", output)
                self.assertTrue(ElementTree.parse(self.folder / "out.svg").getroot().tag.endswith("svg"))
                text = self.shell("pdftotext out.PDF -").decode()
                for label in shown + ", channel 0", "channel 1", "Frequency (kHz)", "dBFS":
                    self.assertIn(label, text)

    def test_a_picture_taller_than_cairos_images_has_its_last_line_of_text(self):
        self.succeed("spectrum", self.write("in.wav", wav(noise(2000, 3))), "--width", 128, "--height", 16384,
                     "-o", "out.png")
        self.assertLess(lightness(self.folder / "out.png")[-40:].min(), 100)

    def test_extreme_axes_can_be_drawn(self):
        for flags in "-n 1", "-n 2 --axis log", "-n 2000 --height 32 --axis mel", "--low-hz 100 --high-hz 100.01":
            for more in [], ["--welch"]:
                self.plot(wav(0 * noise(2000)), *flags.split(), *more)

    def test_ranges_that_cannot_be_drawn(self):
        self.write("in.wav", wav(TONE))
        self.refuse("above 0", "spectrum", "in.wav", "--axis", "log", "--low-hz", 0, output="out.png")
        self.refuse("Nyquist, 8000 Hz", "spectrum", "in.wav", "--low-hz", 9000, output="out.png")
        self.refuse("for pictures", "spectrum", "in.wav", "--high-hz", 900)
        self.refuse("no phase", "spectrum", "in.wav", "--welch", "--kind", "complex")
