"""The programs that define the presets. Each takes float samples and their rate, and gives [frame][value]."""
import functools

import kaldi_native_fbank as knf
import librosa
import numpy as np
import torch
import torchaudio
import transformers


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


def kaldi_native(x, rate, mfcc=False, bands=23, snip_edges=True, energy=False):
    options = knf.MfccOptions() if mfcc else knf.FbankOptions()
    options.frame_opts.samp_freq, options.frame_opts.dither, options.frame_opts.snip_edges = rate, 0, snip_edges
    options.mel_opts.num_bins, options.use_energy = bands, energy
    computer = (knf.OnlineMfcc if mfcc else knf.OnlineFbank)(options)
    computer.accept_waveform(rate, x * 32768)
    computer.input_finished()
    rows = [computer.get_frame(i) for i in range(computer.num_frames_ready)]
    return np.array(rows).reshape(-1, 13 if mfcc else bands + energy)


def kaldi_in_torchaudio(x, rate, mfcc=False, **options):
    function = torchaudio.compliance.kaldi.mfcc if mfcc else torchaudio.compliance.kaldi.fbank
    return function(torch.from_numpy(x * 32768)[None], sample_frequency=rate, **options).numpy()
