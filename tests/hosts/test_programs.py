"""Other people's programs: an LV2 host runs the plugin, and FFTW's users run on the drop-in."""
import os
import shutil
import subprocess
import unittest
from pathlib import Path

import numpy as np
import scipy.io.wavfile
import scipy.signal
from PIL import Image

from tool import RATE, ToolTest

SPEECH = Path("/usr/share/pocketsphinx/test/data/goforward.raw")
ZITA_CLIENT = os.environ["QFT_ZITA_CLIENT"]


def decibels(x):
    return 10 * np.log10(np.mean(np.square(x, dtype=float)))


@unittest.skipUnless(SPEECH.exists(), "install pocketsphinx-testdata")
class Programs(ToolTest):
    def setUp(self):
        super().setUp()
        self.speech = np.fromfile(SPEECH, "<i2").astype(np.float32) / 32768

    def launch(self, *command, on_qft=False, stdin=b""):
        """The loader's report shows that every FFTW call of the program went to the right library."""
        environment = {**os.environ, "LD_DEBUG": "bindings", "LD_PRELOAD": os.environ["QFT_FFTW"] if on_qft else ""}
        result = subprocess.run(command, cwd=self.folder, env=environment, input=stdin, capture_output=True, check=True)
        plans = [line for line in result.stderr.decode().splitlines() if "_plan_" in line and "file /" in line
                 and "fftw3" not in line.split(" to ")[0]]
        self.assertTrue(all(("qft-fftw3" in line) == on_qft for line in plans))
        self.assertTrue(plans or not on_qft)
        return result.stdout

    def gate(self, samples, *controls):
        scipy.io.wavfile.write(self.folder / "in.wav", RATE, samples)
        self.launch("lv2apply", "-i", "in.wav", "-o", "out.wav", *controls, "urn:qft:spectral-gate")
        latency = RATE // 50
        return scipy.io.wavfile.read(self.folder / "out.wav", mmap=True)[1][latency:].copy()

    @unittest.skipUnless(shutil.which("lv2apply"), "install lilv-utils")
    def test_the_gate_keeps_speech_and_removes_noise(self):
        passed = self.gate(self.speech, "-c", "reduction", "0")
        self.assert_close(passed, self.speech[:len(passed)], 1e-6)
        clean = np.concatenate([np.zeros(2 * RATE, np.float32), self.speech])
        noisy = clean + np.random.default_rng(1).normal(0, 0.002, len(clean)).astype(np.float32)
        gated = self.gate(noisy, "-c", "threshold", "-55")
        pause, words = slice(RATE, 2 * RATE - 1000), slice(2 * RATE, len(gated))
        self.assertAlmostEqual(decibels(noisy[pause]) - decibels(gated[pause]), 24, delta=1)
        self.assertLess(decibels(gated[words] - clean[words]), decibels(noisy[words] - clean[words]))

    def test_the_gate_needs_neither_qft_nor_openmp(self):
        plugin, = Path(os.environ["LV2_PATH"]).glob("*.lv2/gate.so")
        self.assertNotRegex(self.launch("ldd", plugin).decode(), "qft|omp")

    @unittest.skipUnless(shutil.which("sndfile-spectrogram"), "install sndfile-tools")
    def test_sndfile_spectrogram_draws_the_same_picture(self):
        scipy.io.wavfile.write(self.folder / "in.wav", RATE, self.speech)
        pictures = []
        for on_qft in False, True:
            self.launch(shutil.which("sndfile-spectrogram"), "in.wav", "640", "480", "out.png", on_qft=on_qft)
            pictures.append(np.asarray(Image.open(self.folder / "out.png")).astype(int))
        self.assertGreater(pictures[0].std(), 20)
        self.assertLessEqual(np.abs(pictures[0] - pictures[1]).max(), 1)

    @unittest.skipUnless(os.path.exists(ZITA_CLIENT), "install libzita-convolver-dev")
    def test_zita_convolver_gives_the_same_sound(self):
        response = (np.random.default_rng(2).normal(size=20000) * np.exp(-np.arange(20000) / 4000)).astype(np.float32)
        self.write("response.raw", response.tobytes())
        on_fftw, on_qft = (np.frombuffer(self.launch(ZITA_CLIENT, "response.raw", on_qft=on_qft,
                                                     stdin=self.speech.tobytes()), np.float32)
                           for on_qft in (False, True))
        self.assert_close(on_qft, on_fftw, 2e-6)
        exact = scipy.signal.fftconvolve(self.speech.astype(float), response.astype(float))
        self.assert_close(on_qft, exact[:len(self.speech) // 128 * 128], 2e-6)
