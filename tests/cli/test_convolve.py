"""`qft convolve` as a user runs it."""
import numpy as np
import scipy.io.wavfile
import scipy.signal

from tool import RATE, ToolTest, noise, wav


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

    def test_refuses_what_does_not_fit(self):
        self.write("in.wav", wav(noise(4000, 2)))
        for cause, response in [("16000 Hz and 'ir.wav' at 48000 Hz", wav(noise(10), rate=48000)),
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
