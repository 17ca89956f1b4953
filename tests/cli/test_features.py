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
                             ("kaldi --framing kaldi --energy", (101, 24)), ("kaldi --coefficients 5", (99, 5)),
                             ("parakeet", (101, 80)), ("seamless", (50, 160)), ("ast", (1024, 128)),
                             ("kaldi-mfcc --coefficients 0 --layout bands_first", (23, 99)),
                             ("whisper --drop-last-frame=false", (101, 80))]:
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

    def test_a_long_clip_has_its_own_statistics_in_each_channel_and_layout(self):
        x = noise(400_000, 2)
        x[:, 1] //= 10
        flags = "--preset", "speech2text", "--range", 16
        both = self.features(x, *flags)
        np.testing.assert_allclose(both.mean(1, dtype=float), 0, atol=1e-5)
        np.testing.assert_allclose(both.std(1, dtype=float), 1, atol=1e-5)
        np.testing.assert_array_equal(self.features(x, *flags, "--layout", "bands_first"), both.swapaxes(1, 2))

    def settings(self, *flags):
        return dict(line.split(" = ") for line in self.succeed("features", *flags, "--print-settings").splitlines())

    def test_it_prints_the_settings_and_has_a_flag_for_each(self):
        parakeet = self.settings("--preset", "parakeet")
        self.assertLessEqual({"fft_length": "512", "high_hz": "8000", "signal_preemphasis": "0.97"}.items(),
                             parakeet.items())
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in parakeet.items() if name != "sample_rate"]
        self.assertEqual(self.settings("--preset", "kaldi-mfcc", "--rate", 16000, *reversed(flags)), parakeet)
        self.write("cd.wav", wav(noise(9), rate=44100))
        kaldi = self.settings("cd.wav", "--preset", "kaldi", "--window", "hamming", "-o", "out.npy")
        self.assertEqual((kaldi["frame_length"], kaldi["window_exponent"]), ("1102", "1"))
        self.assertFalse((self.folder / "out.npy").exists())
        self.refuse("give --rate", "features", "--preset", "kaldi", "--print-settings")

    def test_a_filterbank_and_a_window_come_from_text(self):
        x, weights, window = noise(999), np.random.default_rng(0).random((3, 33)), np.hamming(64)
        rows = "# weights\r\n" + "\r\n".join(", ".join(map(str, row)) for row in weights)
        np.savetxt(self.folder / "window.txt", window)
        flags = "--preset", "kaldi", "--frame-length", 64, "--fft-length", 0, "--remove-mean=false", "--log", "none"
        actual = self.features(x, *flags, "--preemphasis", 0, "--window-values", "window.txt", "--filterbank",
                               self.write("bank.csv", rows.encode("utf-16")))
        frames = np.lib.stride_tricks.sliding_window_view(x[:, 0], 64)[::160]
        self.assert_close(actual[0], abs(np.fft.rfft(frames * window)) ** 2 @ weights.T, 1e-5)
        for text, cause in [(b"1 2\n3", "row 2 is not as long"), (b"1;2", "more than numbers"), (b"", "no numbers"),
                            (b"\x93NUMPY\x01\x00", "savetxt"), (b"1 2\n3 4", "a weight for each of 33 bins")]:
            self.refuse(cause, "features", "in.wav", *flags, "--filterbank", self.write("bad.txt", text))
        result = self.run_tool("features", "in.wav", *flags, "--filterbank", "bank.csv", "-o", "bank.csv")
        self.assertIn(b"would replace the input 'bank.csv'", result.stderr)

    def test_stacks_and_a_models_shape_in_a_table_and_a_picture(self):
        self.write("in.wav", wav(noise(5000)))
        self.succeed("features", "in.wav", "--preset", "seamless", "-o", "out.csv")
        with open(self.folder / "out.csv", newline="") as file:
            header, _, second, *_ = csv.reader(file)
        self.assertEqual((len(header), header[82]), (162, header[2].replace("#0", "#1")))
        self.assertAlmostEqual(float(second[1]), 0.0375)
        self.write("c.json", b'{"feature_extractor_type": "WhisperFeatureExtractor"}')
        for flags in ("--preset", "seamless"), ("--config", "c.json"):
            self.succeed("features", "in.wav", *flags, "-o", "out.png")
            self.assertGreater(np.ptp(plot_of(self.folder / "out.png")), 0)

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
        self.refuse("--preset or --config", "features", "in.wav")
        self.refuse("input is required", "features", "--preset", "kaldi")
        self.refuse("excludes", "features", "in.wav", "--preset", "kaldi", "--config", "c.json")
        self.refuse("'c.json': cannot open it", "features", "in.wav", "--config", "c.json")
        self.refuse("gain is 'loud'", "features", "in.wav", "--preset", "kaldi", "--gain", "loud")
        self.refuse("frames first", "features", "in.wav", "--preset", "seamless", "--layout", "bands_first")
        self.refuse("399 samples", "features", self.write("short.wav", wav(noise(399))), "--preset", "kaldi",
                    output="out.png")

    def test_warnings(self):
        self.write("in.wav", wav(noise(399)))
        for flags, cause, shape in [("torchaudio", "band 0 of 128 holds no bin", (1, 2, 128)),
                                    ("whisper --bands 400 --allow-empty-bands", "holds no bin", (1, 2, 400)),
                                    ("kaldi", "399 samples", (1, 0, 23)),
                                    ("parakeet --hop 300", "holds NaN", (1, 2, 80)),
                                    ("parakeet --hop 300 --clip-frames 3", "holds NaN", (1, 3, 80)),
                                    ("kaldi --clip-samples 160 --framing zeros", "first 0.01 s", (1, 2, 23))]:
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

        def peak_kib(samples, preset):
            command = ["/usr/bin/time", "-f%M", QFT, "features", self.write("in.wav", wav(noise(samples))),
                       "--preset", preset, "-o", "out.npy"]
            return int(subprocess.run(command, cwd=self.folder, env={**os.environ, "ASAN_OPTIONS": options},
                                      capture_output=True, check=True).stderr.splitlines()[-1])

        for preset in "librosa-mfcc", "parakeet", "ast":
            self.assertLess(peak_kib(6_000_000, preset) - peak_kib(600_000, preset), 2048)
