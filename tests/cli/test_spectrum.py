"""`qft spectrum` and `qft info` as a user runs them, against numpy and scipy."""
import csv
import os
import pty
import signal
import struct
import subprocess
import unittest
from pathlib import Path

import numpy as np
import scipy.io.wavfile
import scipy.signal

from pictures import plot_of, row_at
from tool import QFT, RATE, ToolTest, chunk, noise, wav

MUSIC = Path("/usr/share/sonic-pi/samples/loop_amen.flac")


class Values(ToolTest):
    def test_magnitude_is_numpys_across_many_blocks(self):
        x = noise(300_000, 3)
        for n, hop in (1024, 256), (64, 1000), (16, 7), (441, 160), (1009, 500):
            frames = np.lib.stride_tricks.sliding_window_view(x.T / 32768, n, axis=1)[:, ::hop]
            expected = np.abs(np.fft.rfft(frames * scipy.signal.get_window("hann", n)))
            actual = self.spectrum(wav(x), "-n", n, "--hop", hop, "--kind", "magnitude", "--scaling", "none")
            self.assertEqual(actual.dtype, np.float32)
            self.assert_close(actual, expected, 1e-6)

    def test_windows_scalings_and_detrending_are_scipys(self):
        x = noise(3000, 2) + np.arange(3000)[:, None]
        names = "hann boxcar hamming blackman blackmanharris nuttall flattop bartlett triang cosine".split()
        cases = [(window, "density", False) for window in names + [("kaiser", 8.6), ("gaussian", 20), ("tukey", .25)]]
        for window, scaling, detrend in cases + [("hann", "spectrum", "constant"), ("hann", "density", "linear")]:
            for n in 128, 101:
                with self.subTest(window=window, n=n):
                    expected = scipy.signal.spectrogram(x.T / 32768, RATE, window, n, n - 50, 256, detrend,
                                                        scaling=scaling)[2]
                    text = window if isinstance(window, str) else f"{window[0]}:{window[1]:g}"
                    actual = self.spectrum(wav(x), "-n", n, "--hop", 50, "--fft-length", 256, "--window", text,
                                           "--kind", "power", "--scaling", scaling, "--precision", "double",
                                           "--detrend", detrend or "none")
                    self.assert_close(actual, expected.swapaxes(1, 2), 1e-12)

    def test_centred_frames_are_scipys_across_many_blocks(self):
        for length in 600_064, 777:
            x = noise(length, 2)
            for pad, boundary in ("zeros", "zeros"), ("reflect", "even"), ("edge", "constant"):
                expected = scipy.signal.stft(x.T / 32768, 1, "hamming", 512, 256, boundary=boundary, padded=False)[2]
                actual = self.spectrum(wav(x), "-n", 512, "--window", "hamming", "--kind", "complex",
                                       "--scaling", "none", "--pad", pad)
                window_sum = 0.54 * 512  # by which scipy divides
                self.assert_close(actual, expected.swapaxes(1, 2) * window_sum, 1e-6)

    def test_csv_holds_the_same_values_with_labels(self):
        expected = self.spectrum(wav(noise(5000, 2)))
        self.succeed("spectrum", "in.wav", "-o", "out.CSV")
        with open(self.folder / "out.CSV", newline="") as file:
            self.assertEqual(next(csv.reader(file))[:4], ["channel", "time_s", "0", "15.625"])
        table = np.loadtxt(self.folder / "out.CSV", delimiter=",", skiprows=1)
        np.testing.assert_array_equal(table[:, 2:].astype(np.float32), expected.reshape(-1, 513))
        # Each channel has 16 frames, so this row is the second frame of channel 1.
        np.testing.assert_allclose(table[17, :2], [1, (512 + 256) / RATE])

    def test_the_picture_shows_a_late_tone_at_its_height(self):
        t = np.arange(60 * RATE)
        tone = (16000 * np.sin(2 * np.pi * 6000 / RATE * t) * (t > 45 * RATE)).astype(int)
        self.succeed("spectrum", self.write("in.wav", wav(tone[:, None])), "-o", "out.png")
        plot = plot_of(self.folder / "out.png")
        # The tone is three quarters of the way up, and starts as far across, at column 900.
        row = round(row_at(3 / 4))
        self.assertAlmostEqual(plot[:, 1000].argmax(), row, delta=1)
        self.assertGreater(plot[row, 910:].min(), 200)
        self.assertLess(plot[:, :890].max(), 10)

    def test_info_lists_targets_and_the_recipe(self):
        self.assertRegex(self.succeed("info", "-n", 4096), r"(?s)targets:.* scalar.*r2c 4096.*QFT")


class Inputs(ToolTest):
    def test_every_form_of_a_wav_gives_the_same_spectrum(self):
        x = noise(4000, 2)
        expected = self.spectrum(wav(x))
        odd = chunk(b"junk", b"abc")
        forms = [wav(x, 24, extensible=True), wav(x, before=odd, after=odd)]
        for data in forms + [wav(x, size=size) for size in (0, 0xFFFFFFFF, 0x7FFFF000, 0x7FFFFFFF)]:
            np.testing.assert_array_equal(self.spectrum(data), expected)
            self.succeed("spectrum", "-", "-o", "piped.npy", stdin=data)
            np.testing.assert_array_equal(np.load(self.folder / "piped.npy"), expected)

    def test_bad_files(self):
        good = wav(noise(4000))
        # An AIFF at 16 kHz that promises 8000 bytes of samples, and has 5000.
        aiff = b"FORM" + struct.pack(">I4s4sIHIH", 8046, b"AIFF", b"COMM", 18, 1, 4000, 16)
        aiff += bytes.fromhex("400cfa00000000000000") + struct.pack(">4sIII", b"SSND", 8008, 0, 0) + bytes(5000)
        for cause, data in [("empty", b""), ("no samples", wav(noise(0))), ("truncated", good[:5000]),
                            ("truncated", aiff), ("damaged", good[:30]), ("not an audio file", b"hello\n" * 100),
                            ("fewer than one frame", wav(noise(100)))]:
            self.refuse(cause, "spectrum", self.write("in.wav", data))
            self.refuse(cause, "spectrum", "-", stdin=data)
        scipy.io.wavfile.write(self.folder / "nan.wav", RATE, np.float32([0] * 2000 + [np.nan]))
        self.refuse("sample 2000 of channel 0", "spectrum", "nan.wav")
        self.refuse("No such file", "spectrum", "missing.wav")
        self.refuse("directory", "spectrum", ".")

    @unittest.skipUnless(MUSIC.exists(), "install sonic-pi-samples")
    def test_a_flac_recording_whole_and_cut(self):
        self.succeed("spectrum", "-", "-o", "whole.npy", stdin=MUSIC.read_bytes())
        self.assertEqual(np.load(self.folder / "whole.npy").shape, (2, 299, 513))
        self.refuse("truncated", "spectrum", self.write("cut.flac", MUSIC.read_bytes()[:100_000]))

    def test_names_of_choices_in_any_case(self):
        data = wav(noise(4000))
        np.testing.assert_array_equal(
            self.spectrum(data, "--kind", "DB", "--window", "Kaiser:8", "--pad", "ZeRos", "--isa", "AUTO"),
            self.spectrum(data, "--kind", "db", "--window", "kaiser:8", "--pad", "zeros"))
        self.succeed("FEATURES", "in.wav", "--preset", "Kaldi-MFCC", "-o", "out.npy")
        self.succeed("info", "--transform", "DCT2", "--precision", "Double")

    def test_bad_flags(self):
        name = self.write("in.wav", wav(noise(4000)))
        for flag, value in [("-n", "0"), ("-n", "-4"), ("-n", "1e3"), ("-n", "9" * 30), ("--hop", "0"),
                            ("--kind", "loud"), ("--window", "round"), ("--range-db", "nan"), ("--isa", "z80")]:
            self.refuse(value, "spectrum", name, flag, value)
        self.refuse("--colour", "spectrum", name, "--colour")
        self.refuse(".png, .npy or .csv", "spectrum", name, output="out.txt")
        self.refuse("complex", "spectrum", name, "--kind", "complex", output="out.png")
        self.assertIn(b"No such file", self.run_tool("spectrum", name, "-o", "nowhere/out.npy").stderr)


class Running(ToolTest):
    def test_an_hour_of_stereo_takes_under_100_mib(self):
        second = wav(noise(48000, 2), size=0xFFFFFFFF, rate=48000)
        command = ["/usr/bin/time", "-f", "%M", QFT, "spectrum", "-", "-o", "out.png"]
        with subprocess.Popen(command, cwd=self.folder, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as tool:
            header, samples = second[:44], second[44:]
            tool.stdin.write(header)
            for _ in range(3600):
                tool.stdin.write(samples)
            kibibytes = int(tool.communicate()[1])
        self.assertEqual(tool.returncode, 0)
        self.assertLess(kibibytes, 100 * 1024)

    def test_a_terminal_gets_progress(self):
        screen, terminal = pty.openpty()
        subprocess.run([QFT, "spectrum", self.write("in.wav", wav(noise(4000))), "-o", "out.npy"],
                       cwd=self.folder, stderr=terminal, check=True)
        self.assertIn(b"100%", os.read(screen, 4096))

    def test_an_interrupt_leaves_only_the_old_output(self):
        self.write("out.npy", b"precious")
        with subprocess.Popen([QFT, "spectrum", "-", "-o", "out.npy"], cwd=self.folder, stdin=subprocess.PIPE) as tool:
            tool.stdin.write(bytes(1 << 20))  # returns once the tool is reading
            self.assertEqual(len(os.listdir(self.folder)), 2)  # the old output and the draft
            tool.terminate()
        self.assertEqual(tool.returncode, -signal.SIGTERM)
        self.assertEqual([file.read_bytes() for file in self.folder.iterdir()], [b"precious"])
