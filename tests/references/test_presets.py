"""Each preset on real speech, through the tool, against the programs that define it."""
import functools
from pathlib import Path

import numpy as np
import programs
import scipy.io.wavfile
import scipy.signal
import torch
import transformers

from tool import ToolTest, wav

SPEECH = Path("/usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0870.wav")

# Those of docs/features.md. That of powers is a fraction of the frame's highest value.
TOLERANCES = {"whisper": 1e-4, "librosa": 2e-6, "librosa-mfcc": 2e-3, "torchaudio": 5e-5, "kaldi": 2e-3,
              "kaldi-mfcc": 1e-2}


@functools.cache
def speech(rate):
    x = scipy.io.wavfile.read(SPEECH)[1]
    return x if rate == 16000 else scipy.signal.resample_poly(x.astype(float), rate, 16000).round().astype(np.int16)


def clips(rate, shortest):
    """A sentence, lengths that are no multiple of a hop or are shorter than a frame, and silence."""
    x = speech(rate)
    yield from (x, np.concatenate([0 * x[:5000], x[:30001]]), np.zeros(7777, np.int16))
    yield from (x[20000:20000 + n] for n in (16000, 2049, 1103, 559, 400, 399, 201, 170, 90) if n >= shortest)


class Presets(ToolTest):
    def ours(self, x, rate, flags):
        result = self.run_tool("features", self.write("in.wav", wav(x[:, None], rate=rate)), "--preset",
                               *flags.split(), "-o", "out.npy")
        self.assertEqual(result.returncode, 0, result.stderr)
        return np.load(self.folder / "out.npy")[0]

    def compare(self, flags, program, rates=(16000, 8000, 44100), shortest=0, **options):
        preset, worst = flags.split()[0], 0
        for rate in rates:
            for x in clips(rate, shortest(rate) if callable(shortest) else shortest):
                with self.subTest(flags, rate=rate, length=len(x)):
                    actual, expected = self.ours(x, rate, flags), program(x / np.float32(32768), rate, **options)
                    self.assertEqual(actual.shape, expected.shape)
                    scale = expected.max(axis=1, keepdims=True) + 1e-30 if preset in ("librosa", "torchaudio") else 1
                    error = (np.abs(actual - expected) / scale).max(initial=0)
                    worst = max(worst, error)
                    self.assertLessEqual(error, TOLERANCES[preset])
        print(f"{flags} against {program.__name__}: {worst:.1e}")

    def test_whisper(self):
        self.compare("whisper", programs.whisper, [16000], 160)
        self.compare("whisper --bands 128", programs.whisper, [16000], 160, bands=128)

    def test_librosa(self):
        self.compare("librosa", programs.librosa_mel, (16000, 22050, 48000))
        self.compare("librosa --bands 40 --low-hz 300 --high-hz 3400 --framing reflect", programs.librosa_mel, [8000],
                     n_mels=40, fmin=300, fmax=3400, pad_mode="reflect")
        self.compare("librosa-mfcc", programs.librosa_mfcc, (16000, 22050, 48000))

    def test_torchaudio(self):
        self.compare("torchaudio", programs.torchaudio_mel, (16000, 11025, 44100), 201)
        self.compare("torchaudio --bands 64", programs.torchaudio_mel, [16000], 201, n_mels=64)

    def test_kaldi(self):
        for preset, mfcc in ("kaldi", False), ("kaldi-mfcc", True):
            self.compare(preset, programs.kaldi_native, mfcc=mfcc)
            self.compare(preset, programs.kaldi_in_torchaudio, shortest=lambda rate: rate // 40, mfcc=mfcc)
            self.compare(preset + " --bands 80 --framing kaldi --energy", programs.kaldi_native, [16000], mfcc=mfcc,
                         bands=80, snip_edges=False, energy=True)

    def test_whisper_tiny_hears_the_same_words(self):
        name = "openai/whisper-tiny"
        processor = transformers.WhisperProcessor.from_pretrained(name)
        model = transformers.WhisperForConditionalGeneration.from_pretrained(name)

        def transcript(features):
            return processor.batch_decode(model.generate(features, language="en"), skip_special_tokens=True)[0]

        x = speech(16000)
        theirs = transcript(processor(x / 32768, sampling_rate=16000, return_tensors="pt").input_features)
        ours = self.ours(np.pad(x, (0, 30 * 16000 - len(x))), 16000, "whisper")
        self.assertIn("how much there might be", theirs)
        self.assertEqual(transcript(torch.from_numpy(ours.T[None])), theirs)
