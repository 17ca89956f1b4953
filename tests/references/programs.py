"""The programs that define the presets. Each takes float samples and their rate, and gives [frame][value]."""
import functools
import importlib
import os
import sys
import types
from pathlib import Path
from unittest import mock

import kaldi_native_fbank as knf
import librosa
import numpy as np
import torch
import torchaudio
import transformers

DEFINITIONS = Path(os.environ["QFT_DEFINITIONS"])
sys.path.append(str(DEFINITIONS))


@functools.cache
def module_alone(package, name):
    """Imports a package's module without the rest, which needs programs that have no part in the features."""
    sys.modules[package] = types.ModuleType(package)
    sys.modules[package].__path__ = [str(DEFINITIONS / package)]
    sys.modules.setdefault("encodec", mock.Mock())
    return importlib.import_module(f"{package}.{name}")


@functools.cache
def whisper_extractor(bands):
    return transformers.WhisperFeatureExtractor(feature_size=bands)


def whisper(x, rate, bands=80):
    extractor = whisper_extractor(bands)
    if len(x) <= 200:  # torch refuses to reflect more than a clip holds
        return extractor._np_extract_fbank_features(x[None], "cpu")[0].T
    return extractor(x, sampling_rate=rate, padding=False, truncation=False, return_tensors="np").input_features[0].T


def librosa_mel(x, rate, **options):
    return librosa.feature.melspectrogram(y=x, sr=rate, **options).T


def librosa_mfcc(x, rate, **options):
    return librosa.feature.mfcc(y=x, sr=rate, **options).T


@functools.cache
def torchaudio_transform(rate, **options):
    return torchaudio.transforms.MelSpectrogram(rate, **options)


def torchaudio_mel(x, rate, **options):
    return torchaudio_transform(rate, **options)(torch.from_numpy(x)).numpy().T


def kaldi_native(x, rate, mfcc=False, bands=23, snip_edges=True, energy=False, window="povey", milliseconds=25,
                 high_hz=0, gain=32768):
    options = knf.MfccOptions() if mfcc else knf.FbankOptions()
    options.frame_opts.samp_freq, options.frame_opts.dither, options.frame_opts.snip_edges = rate, 0, snip_edges
    options.mel_opts.num_bins, options.use_energy = bands, energy
    options.frame_opts.window_type, options.frame_opts.frame_length_ms = window, milliseconds
    options.mel_opts.high_freq = high_hz
    computer = (knf.OnlineMfcc if mfcc else knf.OnlineFbank)(options)
    computer.accept_waveform(rate, x * gain)
    computer.input_finished()
    rows = [computer.get_frame(i) for i in range(computer.num_frames_ready)]
    return np.array(rows).reshape(-1, 13 if mfcc else bands + energy)


def kaldi_in_torchaudio(x, rate, mfcc=False, **options):
    function = torchaudio.compliance.kaldi.mfcc if mfcc else torchaudio.compliance.kaldi.fbank
    return function(torch.from_numpy(x * 32768)[None], sample_frequency=rate, **options).numpy()


@functools.cache
def extractor_of(name, **settings):
    return getattr(transformers, f"{name}FeatureExtractor")(**settings)


def extracted(name, x, rate, **settings):
    """What an extractor of transformers gives one clip."""
    extractor = extractor_of(name, **settings)
    return np.asarray(extractor(x, sampling_rate=rate)[extractor.model_input_names[0]][0])


def parakeet(x, rate, **settings):
    return extracted("Parakeet", x, rate, **settings)


def seamless(x, rate):
    return extracted("SeamlessM4T", x, rate)


def speech2text(x, rate, **settings):
    return extracted("Speech2Text", x, rate, **settings)


def ast(x, rate):
    return extracted("AST", x, rate)


def clap(x, rate, fusion=False):
    """The extractor's log-mel, without its padding to ten seconds."""
    assert rate == 48000
    extractor = extractor_of("Clap", frequency_min=50)
    return extractor._np_extract_fbank_features(x, extractor.mel_filters if fusion else extractor.mel_filters_slaney)


def sherpa(x, rate):
    """sherpa-onnx computes its features with kaldi-native-fbank, set up like this."""
    return kaldi_native(x, rate, bands=80, snip_edges=False, high_hz=-400, gain=1)


@functools.cache
def lhotse_extractor(rate):
    lhotse = importlib.import_module("lhotse")
    return lhotse.Fbank(lhotse.FbankConfig(sampling_rate=rate))


def lhotse_fbank(x, rate):
    return lhotse_extractor(rate).extract(x, rate)


def bigvgan(x, rate, n_fft=1024, bands=80, hop=256, high_hz=8000):
    mel_spectrogram = module_alone("bigvgan", "meldataset").mel_spectrogram
    return mel_spectrogram(torch.from_numpy(x)[None], n_fft, bands, rate, hop, n_fft, 0, high_hz)[0].numpy().T


@functools.cache
def vocos_extractor(**settings):
    return module_alone("vocos", "feature_extractors").MelSpectrogramFeatures(**settings)


def vocos(x, rate, **settings):
    return vocos_extractor(sample_rate=rate, **settings)(torch.from_numpy(x)[None])[0].numpy().T


def vggish(x, rate, log_offset=None):
    given = module_alone("torchvggish", "vggish_params")
    return module_alone("torchvggish", "mel_features").log_mel_spectrogram(
        x, rate, log_offset or given.LOG_OFFSET, given.STFT_WINDOW_LENGTH_SECONDS, given.STFT_HOP_LENGTH_SECONDS,
        num_mel_bins=given.NUM_MEL_BINS, lower_edge_hertz=given.MEL_MIN_HZ, upper_edge_hertz=given.MEL_MAX_HZ)
