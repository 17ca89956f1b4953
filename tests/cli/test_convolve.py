"""`qft convolve` as a user runs it."""
import struct

import numpy as np
import scipy.io.wavfile
import scipy.signal

from failing_tool import needs_failing_tool, run_failing_tool
from tool import RATE, ToolTest, needs_encoders, noise, wav


class Convolve(ToolTest):
    def test_matches_scipy_for_each_pairing_of_channels(self):
        for length, channels, taps, responses in [(50000, 2, 20000, 2), (16384, 1, 300, 2), (100, 3, 40000, 1),
                                                  (1, 1, 1, 1)]:
            x, h = noise(length, channels), noise(taps, responses, seed=2)
            self.succeed("convolve", "-", self.write("ir.wav", wav(h)), "--gain-db", -60, "-o", "out.wav", stdin=wav(x))
            rate, actual = scipy.io.wavfile.read(self.folder / "out.wav", mmap=True)
            expected = scipy.signal.fftconvolve(x / 32768, h / 32768, axes=0) / 1000
            self.assertEqual(rate, RATE)
            self.assert_close(actual.reshape(len(actual), -1), expected, 2e-6)

    def test_four_channels_are_true_stereo(self):
        x, h = noise(30000, 2), noise(5000, 4, seed=2)
        self.succeed("convolve", "-", self.write("ir.wav", wav(h)), "--gain-db", -60, "-o", "out.wav", stdin=wav(x))
        # Left to left, left to right, right to left, and right to right.
        paths = scipy.signal.fftconvolve(x[:, [0, 0, 1, 1]] / 32768, h / 32768, axes=0) / 1000
        self.assert_close(scipy.io.wavfile.read(self.folder / "out.wav")[1], paths[:, :2] + paths[:, 2:], 2e-6)

    def test_refuses_what_does_not_fit(self):
        self.write("in.wav", wav(noise(4000, 2)))
        for cause, response in [("factor of up to 4096", wav(noise(10), rate=3)),
                                ("2 channels", wav(noise(10, 3))), ("empty", b""),
                                ("truncated", wav(noise(999))[:500])]:
            self.refuse(cause, "convolve", "in.wav", self.write("ir.wav", response), output="out.wav")
        self.write("ir.wav", wav(noise(1000)))
        self.refuse(".wav, .flac", "convolve", "in.wav", "ir.wav", output="out.mp4")
        self.refuse("--gain-db", "convolve", "in.wav", "ir.wav", output="out.flac")
        self.assertIn(b"replace the input", self.run_tool("convolve", "in.wav", "ir.wav", "-o", "./in.wav").stderr)

    def test_float_output_keeps_what_is_above_full_scale(self):
        loud = self.write("in.wav", wav(np.full((100, 1), 16384)))
        result = self.run_tool("convolve", loud, loud, "-o", "out.wav")
        self.assertIn(b"above full scale", result.stderr)
        self.assertAlmostEqual(scipy.io.wavfile.read(self.folder / "out.wav", mmap=True)[1].max(), 25, places=4)

    def test_a_response_at_another_rate_is_the_same_filter(self):
        # A tone that fades in and out lies well inside the band of every rate.
        t = np.arange(8000)[:, None] / RATE
        x = np.round(9000 * np.sin(np.pi * 2 * t) ** 2 * np.sin(5000 * t))
        for rate in 8000, 44100, 48000:
            h = np.zeros((rate // 100 + 1, 1))
            h[0], h[-1] = 16384, -8192  # now, and 10 ms later
            result = self.run_tool("convolve", self.write("in.wav", wav(x)), self.write("ir.wav", wav(h, rate=rate)),
                                   "-o", "out.wav")
            self.assertIn(f"from {rate} Hz to the 16000 Hz".encode(), result.stderr)
            actual = scipy.io.wavfile.read(self.folder / "out.wav", mmap=True)[1]
            expected = (np.pad(x[:, 0], (0, 160)) / 2 - np.pad(x[:, 0], (160, 0)) / 4) / 32768
            self.assertAlmostEqual(len(actual), len(expected), delta=1)
            self.assert_close(actual[:8160], expected, 1e-3)

    @needs_encoders
    def test_a_flac_of_unknown_length_gives_plain_files(self):
        self.write("in.wav", wav(noise(4000)))
        self.write("ir.wav", wav(noise(1)))
        self.shell("ffmpeg -i in.wav -f flac - | cat >piped.flac")
        for name, magic in ("out.wav", b"RIFF"), ("out.aiff", b"FORM"):
            self.succeed("convolve", "in.wav", "ir.wav", "-o", name)
            expected = (self.folder / name).read_bytes()
            self.succeed("convolve", "piped.flac", "ir.wav", "-o", name)
            self.assertEqual((self.folder / name).read_bytes(), expected)
            self.assertEqual(expected[:4], magic)

    def test_a_result_beyond_floats_range_is_refused(self):
        scipy.io.wavfile.write(self.folder / "huge.wav", RATE, np.full(100, 1e30, np.float32))
        for output in "out.wav", "out.flac":
            self.refuse("too loud", "convolve", "huge.wav", "huge.wav", output=output)


@needs_failing_tool
class FullFiles(ToolTest):
    """That copy of the tool can take a WAV or an AIFF for full long before 4 GiB."""

    FRAMES, CHANNELS = 50000, 3
    BYTES = 4 * FRAMES * CHANNELS

    def convolve(self, most_bytes, output):
        self.write("in.wav", wav(noise(self.FRAMES, self.CHANNELS)))
        self.write("ir.wav", wav(noise(1)))
        return run_failing_tool(self.folder, "convolve", "in.wav", "ir.wav", "-o", output,
                                environment={"QFT_MOST_WAV_BYTES": str(most_bytes)})

    def test_a_wav_becomes_rf64_only_once_it_is_full(self):
        self.assertEqual(self.convolve(self.BYTES, "plain.wav").status, 0)
        plain = (self.folder / "plain.wav").read_bytes()
        self.assertEqual(plain[:4], b"RIFF")
        for most_bytes in 0, self.BYTES // 2, self.BYTES - 1:
            self.assertEqual(self.convolve(most_bytes, "out.wav").status, 0)
            data = (self.folder / "out.wav").read_bytes()
            # EBU Tech 3306: the sizes of the file and of the samples, and the frames, follow in a ds64 chunk.
            self.assertEqual(struct.unpack("<4sI4s4s4xQQQ", data[:44]),
                             (b"RF64", 0xFFFFFFFF, b"WAVE", b"ds64", len(data) - 8, self.BYTES, self.FRAMES))
            self.assertEqual(data[-self.BYTES - 8:][:4], b"data")
            self.assertTrue(data[-self.BYTES:] == plain[-self.BYTES:])
        np.testing.assert_array_equal(self.samples("out.wav"), scipy.io.wavfile.read(self.folder / "plain.wav")[1])

    def test_a_full_aiff_is_refused(self):
        run = self.convolve(self.BYTES - 1, "out.aiff")
        self.assertEqual(run.status, 1)
        self.assertIn("an AIFF holds 4 GiB", run.said)
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), ["in.wav", "ir.wav"])
