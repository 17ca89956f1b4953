"""The flags that choose what is read, and many recordings in one command."""
import os
import pty
import signal
import subprocess
import time

import numpy as np
import scipy.signal
from numpy.testing import assert_allclose, assert_array_equal

from tool import QFT, RATE, ToolTest, noise, wav

X = noise(40000, 4)


class Choices(ToolTest):
    def test_channels_and_their_mix(self):
        for flags, expected in [("--channels 2", X[:, [2]]), ("--channels 3,0,0,1", X[:, [3, 0, 0, 1]]),
                                ("--mono", X.mean(1)[:, None]), ("--channels 0,3 --mono", X[:, ::3].mean(1)[:, None])]:
            assert_array_equal(self.samples(wav(X), *flags.split()), expected / 32768)
        self.refuse("numbered 0 to 3", "spectrum", "in", "--channels", 4)

    def test_start_and_duration(self):
        for flags, first, end in [("--start 0.5", 8000, None), ("--duration 1e-3", 0, 16), ("--duration 1:00", 0, None),
                                  ("--start 0:00:01.25 --duration 0:1", 20000, 36000)]:
            assert_array_equal(self.samples(wav(X), *flags.split()), X[first:end] / 32768)
        self.succeed("spectrum", "in", "--start", 1, "--channels", 2, "-o", "out.csv")
        assert_array_equal(np.loadtxt(self.folder / "out.csv", delimiter=",", skiprows=1)[0, :2], [2, 1.032])
        self.refuse("ends at 2.50 s", "spectrum", "in", "--start", 2.5)

    def test_resampling_keeps_the_band_and_the_time(self):
        def tone(rate, hertz):
            t = np.arange(2 * rate)[:, None] / rate
            return np.sin(np.pi * t / 2) ** 2 * np.sin(2 * np.pi * hertz * t) / 4

        for rate in 8000, 44100:
            mix = tone(RATE, 1000) + (tone(RATE, 6000) if rate < RATE else 0)
            self.assert_close(self.samples(wav(np.round(32768 * mix)), "--rate", rate), tone(rate, 1000), 2e-4)
        self.refuse("factor of up to 4096", "spectrum", "in", "--rate", "1e9")

    def test_samples_with_no_header(self):
        x = X // 256 / 128
        for name, kind, scale in [("s8", "i1", 2 ** 7), ("s16", "<i2", 2 ** 15), ("S16BE", ">i2", 2 ** 15),
                                  ("s32le", "<i4", 2 ** 31), ("f32", "<f4", 1), ("f64be", ">f8", 1)]:
            data = (x * scale).astype(kind).tobytes()
            assert_array_equal(self.samples(data, "--raw", name, "--raw-rate", 8000, "--raw-channels", 4), x)
        assert_array_equal(self.samples(b"\0\x80\xc0", "--raw", "u8", "--raw-rate", 1), [[-1], [0], [0.5]])
        assert_array_equal(self.samples(b"\0\0\x40?", "--raw", "s24", "--raw-rate", 1, says="1 bytes"), [[0.5]])
        self.refuse("--raw-rate", "spectrum", "in", "--raw", "s16")

    def test_iq(self):
        pairs = np.random.default_rng(1).integers(0, 256, (5000, 2), np.uint8)
        z = ((pairs - 127.5) / 128).view(complex)
        assert_array_equal(self.samples(pairs.tobytes(), "--raw", "cu8", "--raw-rate", "2.4e6"), z)
        self.succeed("spectrum", "in", "--raw", "u8", "--iq", "--raw-rate", "2.4e6", "--welch", "--kind", "power",
                     "--scaling", "density", "-o", "out.csv")
        expected = scipy.signal.welch(z[:, 0], 2.4e6, nperseg=1024, noverlap=768, detrend=False, return_onesided=False)
        table = np.loadtxt(self.folder / "out.csv", delimiter=",", skiprows=1)
        assert_allclose(table.T, np.fft.fftshift(expected, 1), 1e-5)
        assert_array_equal(self.samples(wav(X), "--iq", "--channels", 1), (X[:, [2]] + 1j * X[:, [3]]) / 32768)
        self.refuse("in pairs", "spectrum", self.write("in", wav(X[:, :3])), "--iq")

    def test_bad_values_and_limits(self):
        self.write("in", wav(X))
        for flag, value in [("--channels", "0,"), ("--channels", "-1"), ("--start", "-1"), ("--start", "1:2:3:4"),
                            ("--start", "nan"), ("--duration", "0"), ("--rate", "0.5"), ("--rate", "44100.5")]:
            self.refuse(flag, "spectrum", "in", flag, value)
        self.refuse("1024", "spectrum", "in", "--raw", "s16", "--raw-rate", 1, "--raw-channels", 1025)
        self.refuse("channel", "spectrum", self.write("wide", wav(noise(10, 1025))))
        self.refuse("lower -n", "spectrum", self.write("wide", wav(noise(10, 1024))), "-n", 2 ** 20)
        self.refuse("pixels", "spectrum", "wide", output="out.png")


class Many(ToolTest):
    def setUp(self):
        super().setUp()
        (self.folder / "in/deep").mkdir(parents=True)
        self.names = ["in/a.wav", "in/A.WAV", "in/a.flac", "in/deep/a.wav", "in/é.b.wav", "a.wav"]
        for seed, name in enumerate(self.names):
            self.write(name, wav(noise(3000, 1, seed)))

    def outputs(self):
        return sorted(str(path.relative_to(self.folder / "out")) for path in self.folder.glob("out/**/*.*"))

    def test_a_bad_file_is_named_and_the_others_go_on(self):
        for name in "in/bad.mp3", "in/notes.txt", "in/._a.wav":
            self.write(name, b"hello")
        result = self.run_tool("features", "in", "--preset", "kaldi", "-o", "out")
        self.assertEqual(result.returncode, 1)
        for text in "'in/bad.mp3' is not an audio file", "1 of 6 recordings failed", "passed over 1 file":
            self.assertIn(text, result.stderr.decode())
        self.assertEqual(self.outputs(), ["A.WAV.npy", "a.flac.npy", "a.wav-2.npy", "deep/a.npy", "é.b.npy"])

    def test_no_two_inputs_share_an_output(self):
        result = self.run_tool("spectrum", *self.names, "./a.wav", "--format", "NPY", "-o", "out")
        self.assertEqual(result.returncode, 0)
        together = {(self.folder / "out" / name).read_bytes() for name in self.outputs()}
        self.assertEqual(len({name.lower() for name in self.outputs()}), 6)
        for name in self.names:
            self.succeed("spectrum", name, "-o", "alone.npy")
            self.assertIn((self.folder / "alone.npy").read_bytes(), together)

    def test_folders_as_the_output(self):
        self.succeed("spectrum", "a.wav", "-o", "out/")
        self.succeed("convolve", "in/deep", "a.wav", "--gain-db", -60, "-o", "out")
        self.assertEqual(self.outputs(), ["a.png", "a.wav"])
        self.assertIn(b"replace the input", self.run_tool("convolve", "in/deep", "a.wav", "-o", ".").stderr)
        self.refuse("give -o FOLDER", "spectrum", "a.wav", "in/a.wav")
        (self.folder / "none").mkdir()
        self.assertIn(b"no recordings", self.run_tool("spectrum", "none", "-o", "out").stderr)

    def test_one_bar_for_all(self):
        screen, terminal = pty.openpty()
        subprocess.run([QFT, "spectrum", "in/deep", "a.wav", "-o", "out"], cwd=self.folder, stderr=terminal, check=True)
        shown = os.read(screen, 4096)
        self.assertIn(b"100% 2 of 2 files", shown)
        self.assertNotIn(b"\n", shown)

    def test_jobs_run_at_once_and_an_interrupt_clears_them_all(self):
        for name in "one", "two":
            os.mkfifo(self.folder / name)
        with subprocess.Popen([QFT, "spectrum", "one", "two", "-j2", "-o", "out"], cwd=self.folder) as tool:
            deadline = time.monotonic() + 60
            while len(self.outputs()) < 2 and time.monotonic() < deadline:
                time.sleep(0.01)
            unfinished = self.outputs()
            tool.terminate()
        self.assertEqual((len(unfinished), tool.returncode, self.outputs()), (2, -signal.SIGTERM, []))
