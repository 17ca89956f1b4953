"""`qft features` as a user runs it. tests/references compares its values with other programs'."""
import csv
import os
import subprocess

import numpy as np

from pictures import PLOT_HEIGHT, PLOT_WIDTH, plot_of, row_at
from tool import QFT, ToolTest, noise, wav


class Features(ToolTest):
    def features(self, samples, *flags):
        self.succeed("features", self.write("in.wav", wav(samples)), *flags, "-o", "out.npy")
        return np.load(self.folder / "out.npy")

    def test_shapes(self):
        x = noise(16123, 2)
        for flags, shape in [("whisper", (100, 80)), ("whisper --bands 128", (100, 128)), ("librosa", (32, 128)),
                             ("librosa-mfcc", (32, 20)), ("kaldi", (99, 23)), ("kaldi-mfcc", (99, 13)),
                             ("kaldi --framing kaldi --energy", (101, 24)), ("kaldi --coefficients 5", (99, 5))]:
            actual = self.features(x, "--preset", *flags.split())
            self.assertEqual((actual.shape, actual.dtype), ((2, *shape), np.float32), flags)
        self.assertEqual(self.features(x, "--preset", "kaldi", "--precision", "double").dtype, np.float64)

    def test_each_channel_has_its_own_peak_across_many_blocks(self):
        x = noise(400_000, 2)
        x[:, 1] //= 10
        x[:350_000] = 0
        for preset in "whisper", "librosa-mfcc":
            both = self.features(x, "--preset", preset)
            for channel in 0, 1:
                np.testing.assert_array_equal(both[channel], self.features(x[:, [channel]], "--preset", preset)[0])
        # Whisper raises silence to 2 below the peak.
        both = self.features(x, "--preset", "whisper")
        np.testing.assert_array_equal(both[:, 0, 0], both.max(axis=(1, 2)) - 2)

    def test_a_csv_has_the_same_values_with_labels(self):
        expected = self.features(noise(5000, 2), "--preset", "kaldi", "--energy")
        self.succeed("features", "-", "--preset", "kaldi", "--energy", "-o", "out.csv", stdin=wav(noise(5000, 2)))
        with open(self.folder / "out.csv", newline="") as file:
            header = next(csv.reader(file))
        self.assertEqual(header[:3], ["channel", "time_s", "energy"])
        # Kaldi's first band peaks one step of 24 along the mel scale, from 20 to 8000 Hz.
        self.assertAlmostEqual(float(header[3]), 720 * (8700 / 720) ** (1 / 24) - 700, 3)
        table = np.loadtxt(self.folder / "out.csv", delimiter=",", skiprows=1)
        np.testing.assert_array_equal(table[:, 2:].astype(np.float32), expected.reshape(-1, 24))
        self.assertEqual(table[1, 1], 0.0225)  # a hop of 10 ms, and half a frame of 25

    def test_a_picture_shows_a_tone_at_its_height(self):
        tone = (20000 * np.sin(np.arange(16000) * 2 * np.pi / 16))[:, None]  # 1 kHz, a third of the way up
        for preset in "whisper", "librosa", "kaldi":
            self.succeed("features", self.write("tone.wav", wav(tone)), "--preset", preset, "-o", "out.png")
            column = plot_of(self.folder / "out.png")[:, PLOT_WIDTH // 2]
            self.assertAlmostEqual(column.argmax(), row_at(0.34), delta=0.04 * PLOT_HEIGHT)
        self.succeed("features", self.write("silence.wav", wav(0 * tone)), "--preset", "kaldi-mfcc", "-o", "out.png")

    def test_refusals(self):
        self.write("in.wav", wav(noise(5000)))
        self.refuse("holds no bin", "features", "in.wav", "--preset", "whisper", "--bands", 400)
        self.refuse("past Nyquist", "features", "in.wav", "--preset", "kaldi", "--high-hz", 9000)
        self.refuse("20 coefficients", "features", "in.wav", "--preset", "librosa-mfcc", "--bands", 10)
        self.refuse("kaldi-mfcc", "features", "in.wav", "--preset", "htk")
        self.refuse("16000 Hz, not 44100 Hz", "features", "in.wav", "--preset", "whisper", "--rate", 44100)
        self.refuse("399 samples", "features", self.write("short.wav", wav(noise(399))), "--preset", "kaldi",
                    output="out.png")

    def test_warnings(self):
        self.write("in.wav", wav(noise(399)))
        for flags, cause, shape in [("torchaudio", "band 0 of 128 holds no bin", (1, 2, 128)),
                                    ("whisper --bands 400 --allow-empty-bands", "holds no bin", (1, 2, 400)),
                                    ("kaldi", "399 samples", (1, 0, 23))]:
            result = self.run_tool("features", "in.wav", "--preset", *flags.split(), "-o", "out.npy")
            self.assertEqual(result.returncode, 0)
            self.assertIn(cause, result.stderr.decode())
            self.assertEqual(np.load(self.folder / "out.npy").shape, shape)

    def test_a_recording_is_brought_to_the_presets_rate(self):
        def tones(rate):
            t = np.arange(rate)[:, None] / rate
            return np.round(9000 * np.sin(np.pi * t) ** 2 * (np.sin(2e3 * t) + np.sin(3e4 * t)))

        expected = self.features(tones(16000), "--preset", "whisper")
        result = self.run_tool("features", self.write("cd.wav", wav(tones(44100), rate=44100)), "--preset", "whisper",
                               "-o", "out.npy")
        self.assertIn(b"from 44100 Hz to the 16000 Hz of whisper", result.stderr)
        np.testing.assert_allclose(np.load(self.folder / "out.npy")[expected > 0], expected[expected > 0], atol=2e-3)

    def test_memory_does_not_grow_with_the_recording(self):
        # To find uses after a return, AddressSanitizer cycles through stacks of its own, which grow with the work.
        options = os.environ.get("ASAN_OPTIONS", "") + ":detect_stack_use_after_return=0"

        def peak_kib(samples):
            command = ["/usr/bin/time", "-f%M", QFT, "features", self.write("in.wav", wav(noise(samples))),
                       "--preset", "librosa-mfcc", "-o", "out.npy"]
            return int(subprocess.run(command, cwd=self.folder, env={**os.environ, "ASAN_OPTIONS": options},
                                      capture_output=True, check=True).stderr)

        self.assertLess(peak_kib(6_000_000) - peak_kib(600_000), 2048)
