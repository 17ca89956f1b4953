"""Each preset on real speech, through the tool, against the programs that define it."""
import functools
from pathlib import Path

import huggingface_hub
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
              "kaldi-mfcc": 1e-2, "parakeet": 5e-4, "seamless": 1e-3, "speech2text": 5e-3, "ast": 2e-4, "clap": 5e-2,
              "sherpa": 5e-3, "hifigan": 5e-3, "vocos": 5e-3, "vggish": 2e-4}
# In double, CLAP's is this.
CLAP_IN_DOUBLE = 2e-5
# These divide by a clip's deviation. On silence that is 0, so their programs give their own rounding errors, magnified.
NORMALISED = "parakeet", "seamless", "speech2text"


@functools.cache
def speech(rate):
    x = scipy.io.wavfile.read(SPEECH)[1]
    return x if rate == 16000 else scipy.signal.resample_poly(x.astype(float), rate, 16000).round().astype(np.int16)


def clips(rate, shortest, with_silence):
    """A sentence, lengths that are no multiple of a hop or are shorter than a frame, and silence."""
    x = speech(rate)
    yield from (x, np.concatenate([0 * x[:5000], x[:30001]]))
    if with_silence:
        yield np.zeros(7777, np.int16)
    yield from (x[20000:20000 + n] for n in (16000, 2049, 1103, 559, 400, 399, 201, 170, 90) if n >= shortest)


class Presets(ToolTest):
    def ours(self, x, rate, *flags):
        result = self.run_tool("features", self.write("in.wav", wav(x[:, None], rate=rate)), *flags, "-o", "out.npy")
        self.assertEqual(result.returncode, 0, result.stderr)
        return np.load(self.folder / "out.npy")[0]

    def compare(self, flags, program, rates=(16000, 8000, 44100), shortest=0, tolerance=None, **options):
        preset, worst = flags.split()[0], 0
        for rate in rates:
            for x in clips(rate, shortest(rate) if callable(shortest) else shortest, preset not in NORMALISED):
                with self.subTest(flags, rate=rate, length=len(x)):
                    actual = self.ours(x, rate, "--preset", *flags.split())
                    expected = program(x / np.float32(32768), rate, **options)
                    self.assertEqual(actual.shape, expected.shape)
                    # A lone frame has no deviation, and the programs give NaN for it.
                    np.testing.assert_array_equal(np.isnan(actual), np.isnan(expected))
                    scale = expected.max(axis=1, keepdims=True) + 1e-30 if preset in ("librosa", "torchaudio") else 1
                    error = (np.abs(actual - expected) / scale).max(initial=0, where=~np.isnan(expected))
                    worst = max(worst, error)
                    self.assertLessEqual(error, tolerance or TOLERANCES[preset])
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

    def test_kaldis_other_windows_and_frames(self):
        self.compare("kaldi --window hamming", programs.kaldi_native, [16000], window="hamming")
        self.compare("kaldi --frame-length 800", programs.kaldi_native, [16000], milliseconds=50)

    def test_parakeet(self):
        self.compare("parakeet", programs.parakeet, [16000])
        self.compare("parakeet --bands 128", programs.parakeet, [16000], feature_size=128)

    def test_seamless_and_speech2text(self):
        self.compare("seamless", programs.seamless, [16000], 399)
        self.compare("speech2text", programs.speech2text, [16000], 400)
        self.compare("speech2text --normalization mean", programs.speech2text, [16000], 400, normalize_vars=False)

    def test_silence_is_normalised_as_without_rounding(self):
        """A program's mean of levels near -16 is off by up to two units in the last place, which it then divides."""
        silence = np.zeros(7777, np.int16)
        for preset, least_deviation in ("parakeet", 1e-5), ("seamless", 1e-7 ** 0.5):
            actual = self.ours(silence, 16000, "--preset", preset)
            self.assertFalse(actual.any())
            np.testing.assert_allclose(actual, getattr(programs, preset)(silence / np.float32(1), 16000), rtol=0,
                                       atol=2 ** -18 / least_deviation)
        self.assertTrue(np.isnan(self.ours(silence, 16000, "--preset", "speech2text")).all())
        self.assertFalse(np.isfinite(programs.speech2text(silence / np.float32(1), 16000)).any())

    def test_ast(self):
        self.compare("ast", programs.ast, [16000], 400)
        long = np.tile(speech(16000), 2)
        np.testing.assert_allclose(self.ours(long, 16000, "--preset", "ast"), programs.ast(long / 32768, 16000),
                                   rtol=0, atol=TOLERANCES["ast"])

    def test_clap(self):
        self.compare("clap", programs.clap, [48000])
        self.compare("clap --scale htk --norm peak", programs.clap, [48000], fusion=True)
        self.compare("clap --precision double", programs.clap, [48000], tolerance=CLAP_IN_DOUBLE)

    def test_sherpa(self):
        self.compare("sherpa", programs.sherpa, (16000, 8000))
        self.compare("sherpa", programs.lhotse_fbank, [16000], 170)

    def test_hifigan(self):
        self.compare("hifigan", programs.bigvgan, (22050, 16000), 385)
        self.compare("hifigan --frame-length 2048 --hop 512 --bands 128 --high-hz 0", programs.bigvgan, [44100], 769,
                     n_fft=2048, hop=512, bands=128, high_hz=None)

    def test_vocos(self):
        self.compare("vocos", programs.vocos, [24000], 513)
        self.compare("vocos --margin same", programs.vocos, [24000], 385, padding="same")

    def test_vggish(self):
        self.compare("vggish", programs.vggish, [16000], 399)
        # YAMNet's addend is a tenth, so an error in a quiet band counts ten times.
        self.compare("vggish --log-addend 0.001", programs.vggish, [16000], 399, 10 * TOLERANCES["vggish"],
                     log_offset=0.001)

    def test_a_clip_that_a_program_refuses_gives_the_frames_that_it_holds(self):
        for preset, rate, shape in [("seamless", 16000, (0, 160)), ("speech2text", 16000, (0, 80)),
                                    ("ast", 16000, (1024, 128)), ("hifigan", 22050, (0, 80)),
                                    ("vocos", 24000, (1, 100)), ("vggish", 16000, (0, 64))]:
            actual = self.ours(speech(rate)[20000:20090], rate, "--preset", preset)
            self.assertEqual(actual.shape, shape)
            self.assertTrue(np.isfinite(actual).all())

    def test_whisper_tiny_hears_the_same_words(self):
        name = "openai/whisper-tiny"
        processor = transformers.WhisperProcessor.from_pretrained(name)
        model = transformers.WhisperForConditionalGeneration.from_pretrained(name)

        def transcript(features):
            return processor.batch_decode(model.generate(features, language="en"), skip_special_tokens=True)[0]

        x = speech(16000)
        expected = processor(x / 32768, sampling_rate=16000, return_tensors="pt").input_features
        ours = self.ours(x, 16000, "--config", huggingface_hub.hf_hub_download(name, "preprocessor_config.json"))
        np.testing.assert_allclose(ours, expected[0], rtol=0, atol=TOLERANCES["whisper"])
        theirs = transcript(expected)
        self.assertIn("how much there might be", theirs)
        self.assertEqual(transcript(torch.from_numpy(ours[None])), theirs)
