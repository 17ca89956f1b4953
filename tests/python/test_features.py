"""The binding of the features. tests/references holds each preset to its program."""
import pickle

import librosa
import numpy as np
import pytest
import torch
from compare import assert_same, noise

import qft


def test_options_reach_the_library(rng):
    x = noise(rng, (2, 3, 9000))
    window, bank = np.hamming(300), rng.random((5, 257))
    expected = librosa.feature.melspectrogram(y=x, sr=8000, n_fft=512, win_length=300, hop_length=99, window=window,
                                              n_mels=20, htk=True, fmin=50, power=1, dtype=float)
    options = dict(dtype=float, fft_length=512, frame_length=np.int64(300), hop=99, window=window, magnitudes=True,
                   layout="bands_first")
    assert_same(qft.features(x, 8000, "librosa", bands=20, scale="htk", low_hz=50, **options), expected, 200)
    magnitudes = abs(librosa.stft(x, n_fft=512, win_length=300, hop_length=99, window=window))
    assert_same(qft.features(x, 8000, "librosa", filterbank=bank, **options), bank @ magnitudes, 200)


@pytest.mark.parametrize("preset", ["whisper", "librosa", "librosa-mfcc", "torchaudio", "kaldi", "kaldi-mfcc"])
def test_every_way_in_gives_the_same_bits(preset, rng):
    x = noise(rng, 9001, np.int16)
    extractor = pickle.loads(pickle.dumps(qft.Features(16000, preset)))
    expected = qft.features(x / np.float32(32768), 16000, preset)
    for given in x, x.astype(">i2"), x.astype(np.int32) << 16, np.stack([x, x], 1)[:, 0], torch.from_numpy(x):
        assert np.array_equal(extractor(given), expected)
    padded, counts = extractor.clips([x[:3000], x, x[:0]])
    assert np.array_equal(padded[1], expected) and np.array_equal(padded[0, :counts[0]], extractor(x[:3000]))
    assert counts[2] == 0 and not padded[2].any()
    stream = extractor.stream(np.int16)
    for _ in range(2):
        frames = np.concatenate([*map(stream.push, np.split(x, [0, 5, 4000])), stream.finish()])
        stream.set_peak(stream.peak)
    assert np.array_equal(frames, expected)
    assert len(extractor.times(3)) == 3 and np.all(np.diff(extractor.frequencies()) > 0)


@pytest.mark.parametrize("call, error, says", [
    (lambda: qft.Features(8000, "whisper"), ValueError, "16000"),
    (lambda: qft.Features(16000, "wisper"), ValueError, "whisper"),
    (lambda: qft.Features(16000, n_mels=3), TypeError, "bands"),
    (lambda: qft.Features(16000, hop=1.5), ValueError, "hop"),
    (lambda: setattr(qft.Features(16000), "width", 1), AttributeError, "width"),
    (lambda: qft.features(np.zeros((9000, 2)), 16000), ValueError, "transpose"),
    (lambda: qft.Features(16000, bands=80, filterbank=np.ones((201, 80))), ValueError, "bands, bins"),
    (lambda: qft.Features(16000, scale="x"), ValueError, "htk"),
    (lambda: qft.features(np.zeros(9, np.uint8), 16000), TypeError, "int16"),
    (lambda: qft.Features(16000).stream().push(np.zeros(9, np.int16)), ValueError, "int16")])
def test_bad_input(call, error, says):
    with pytest.raises(error, match=says):
        call()


def test_a_pickle_keeps_the_options_as_they_were(rng):
    x, window = noise(rng, 999), np.hanning(400)
    extractor = qft.Features(16000, window=window)
    window[:] = 1
    assert np.array_equal(pickle.loads(pickle.dumps(extractor))(x), extractor(x))
