"""The options of features: the programs' own names, those that go together, and every way to give them."""
import pickle

import dask.array as da
import librosa
import numpy as np
import pytest
import scipy.signal
import torch
import torchaudio
import transformers
from compare import assert_same, noise
from speech_and_tool import by_tool, speech

import qft
import qft.dask

pytestmark = pytest.mark.filterwarnings("ignore:At least one mel filter", "ignore:.*the features take only")

RATES = {"whisper": 16000, "librosa": 16000, "librosa-mfcc": 16000, "torchaudio": 16000, "kaldi": 16000,
         "kaldi-mfcc": 16000, "parakeet": 16000, "seamless": 16000, "speech2text": 16000, "ast": 16000, "clap": 48000,
         "sherpa": 16000, "hifigan": 22050, "vocos": 24000, "vggish": 16000}


def in_kaldi(function=torchaudio.compliance.kaldi.fbank, **given):
    return function(torch.from_numpy(speech() * 32768)[None], **given).numpy()


def test_the_presets_in_their_order():
    assert qft.PRESETS == tuple(RATES)


@pytest.mark.parametrize("window, theirs", [("hamming", "hamming"), ("hann", "hanning"), ("boxcar", "rectangular"),
                                            ("blackman", "blackman"), ("povey", "povey"), (np.hamming(400), "hamming")])
def test_another_window_drops_poveys_exponent(window, theirs):
    for given in dict(window=window), dict(window_type=theirs):
        assert np.abs(qft.features(speech(), 16000, "kaldi", **given) - in_kaldi(window_type=theirs)).max() < 2e-3


def test_a_window_from_scipy_or_a_function_is_kaldis_too_but_an_old_pickle_keeps_its_own():
    def with_values(values, **options):
        return qft.features(speech(), 16000, "kaldi", window=values, **options)

    for window in "barthann", scipy.signal.windows.barthann:
        assert np.array_equal(with_values(window), with_values(scipy.signal.windows.barthann(400)))
    assert np.array_equal(with_values("kaiser:8"), with_values(("kaiser", 8)))
    of_version_1_1 = qft._features._rebuild(16000.0, "kaldi", "float32", {"window": "barthann"})
    expected = with_values(scipy.signal.get_window("barthann", 400), window_exponent=0.85)
    assert np.array_equal(pickle.loads(pickle.dumps(of_version_1_1))(speech()), expected)


def test_an_exponent_that_is_given_stays():
    for given in dict(window="hann", window_exponent=0.85), dict(window_exponent=0.85, window="hann"):
        assert qft.Features(16000, "kaldi", **given).settings == qft.Features(16000, "kaldi").settings
    settings = qft.Features(16000, window="povey").settings
    assert (settings["window"], settings["window_exponent"], settings["symmetric_window"]) == ("hann", 0.85, True)


def test_kaldis_fft_grows_with_its_frame():
    assert np.abs(qft.features(speech(), 16000, "kaldi", frame_length=800) - in_kaldi(frame_length=50)).max() < 2e-3
    assert qft.Features(16000, "kaldi", frame_length=200).settings["fft_length"] == 512
    with pytest.raises(ValueError, match="fft_length 512 is shorter"):
        qft.Features(16000, "kaldi", frame_length=800, fft_length=512)


def test_librosas_frame_length_is_still_its_n_fft():
    expected = librosa.feature.melspectrogram(y=speech(), sr=16000, n_fft=400, n_mels=40).T
    assert_same(qft.features(speech(), 16000, "librosa", frame_length=400, bands=40), expected)


def draw(seed, **choices):
    """Returns some of the arguments, each with one of its values."""
    rng = np.random.default_rng(seed)
    return {name: values[rng.integers(len(values))] for name, values in choices.items() if rng.random() < 0.5}


SPECTROGRAM = dict(n_fft=[512, 1001], win_length=[255, 400], hop_length=[100, 777, None], n_mels=[20, 40],
                   power=[1, 2.0], center=[False, True], pad_mode=["constant", "reflect"])


@pytest.mark.parametrize("seed", range(25))
def test_the_names_of_librosa(seed):
    given = {"n_mels": 64} | draw(seed, **SPECTROGRAM, fmin=[0, 300], fmax=[None, 7000], htk=[False, True])
    norm = ["slaney", None][seed % 2]
    assert_same(qft.features(speech(), 16000, "librosa", norm=norm, **given),
                librosa.feature.melspectrogram(y=speech(), sr=16000, norm=norm, **given).T)
    given |= draw(seed, n_mfcc=[5, 13], norm=["ortho"], mel_norm=["slaney", None])
    expected = librosa.feature.mfcc(y=speech(), sr=16000, **given).T
    assert np.abs(qft.features(speech(), 16000, "librosa-mfcc", **given) - expected).max() < 2e-3


@pytest.mark.parametrize("seed", range(25))
def test_the_names_of_torchaudio(seed):
    given = draw(seed, **SPECTROGRAM | {"n_fft": [512, 1000]}, f_min=[0, 300], f_max=[None, 7000],
                 norm=["slaney", None], mel_scale=["htk", "slaney"])
    expected = torchaudio.transforms.MelSpectrogram(16000, **given)(torch.from_numpy(speech())).numpy().T
    assert_same(qft.features(speech(), 16000, "torchaudio", **given), expected, 400)


@pytest.mark.parametrize("seed", range(25))
def test_the_names_of_kaldi(seed):
    given = draw(seed, num_mel_bins=[15, 40], low_freq=[0, 300], high_freq=[-400, 7000], snip_edges=[False, True],
                 remove_dc_offset=[False, True], preemphasis_coefficient=[0, 0.5], frame_shift=[5, 12.5], dither=[0],
                 use_energy=[False, True], window_type=["hamming"])
    milliseconds = [25, 12, 50][seed % 3]
    for preset, function, more in (("kaldi", torchaudio.compliance.kaldi.fbank, dict(use_power=seed % 2 == 0)),
                                   ("kaldi-mfcc", torchaudio.compliance.kaldi.mfcc,
                                    dict(num_ceps=9, cepstral_lifter=seed))):
        actual = qft.features(speech(), 16000, preset, frame_length_ms=milliseconds, **given, **more)
        assert np.abs(actual - in_kaldi(function, frame_length=milliseconds, **given, **more)).max() < 1e-2


@pytest.mark.parametrize("preset, theirs, ours", [
    ("whisper", dict(feature_size=128, n_fft=512, hop_length=99), dict(bands=128, frame_length=512, hop=99)),
    ("parakeet", dict(feature_size=128, n_fft=1024), dict(bands=128, fft_length=1024)),
    ("parakeet", dict(win_length=320, hop_length=80), dict(frame_length=320, hop=80)),
    ("parakeet", dict(preemphasis=0.5), dict(signal_preemphasis=0.5)),
    ("parakeet", dict(preemphasis=None), dict(signal_preemphasis=0, preemphasis=0)),
    ("seamless", dict(stride=3, padding_value=1, num_mel_bins=40), dict(stack=3, pad_value=1, bands=40)),
    ("sherpa", dict(feature_dim=64, frame_shift_ms=5, preemph_coeff=0), dict(bands=64, hop=80, preemphasis=0)),
    ("clap", dict(fft_window_size=2048, frequency_min=0, frequency_max=8000),
     dict(frame_length=2048, low_hz=0, high_hz=8000)),
    ("hifigan", dict(n_fft=2048, win_size=1200, hop_size=300, num_mels=100, fmin=20, fmax=None),
     dict(fft_length=2048, frame_length=1200, hop=300, bands=100, low_hz=20, high_hz=0)),
    ("vocos", dict(n_fft=2048, n_mels=80, padding="same"), dict(frame_length=2048, bands=80, margin="same")),
    ("vggish", dict(log_offset=0.001, lower_edge_hertz=99, upper_edge_hertz=7000),
     dict(log_addend=0.001, low_hz=99, high_hz=7000))])
def test_the_names_of_the_other_programs(preset, theirs, ours):
    rate = RATES[preset]
    assert qft.Features(rate, preset, **theirs).settings == qft.Features(rate, preset, **ours).settings


def test_the_statistics_of_ast_move_its_padding_too():
    given = dict(mean=-6.8, std=5.5, max_length=900)
    expected = transformers.ASTFeatureExtractor(**given)(speech(), sampling_rate=16000)["input_values"][0]
    assert np.abs(qft.features(speech(), 16000, "ast", **given) - expected).max() < 5e-4


@pytest.mark.parametrize("preset", RATES)
def test_what_is_printed_gives_the_same_features(preset):
    features, x = qft.Features(RATES[preset], preset, dtype=float), speech()[:9000]
    assert np.array_equal(eval(repr(features))(x), features(x))
    assert np.array_equal(qft.Features(dtype=float, **features.settings)(x), features(x))


def test_arrays_are_printed_by_their_shape():
    text = repr(qft.Features(16000, window=np.ones(400), means=3))
    assert "window=<array of shape (400,)>" in text and "normalization='fixed'" in text


def draw_options(rng):
    """Options for frames of up to 400 samples, which leave a valid set with any of the presets that have those."""
    options = draw(rng.integers(1 << 30), signal_preemphasis=[-1, 0, 0.5, 1], hop=[1, 77, 400], stack=[1, 3, 256],
                   normalization=[None, "mean", "deviation", "mean_and_deviation", "fixed"], range=[0, 5],
                   unbiased_variance=[False, True], variance_addend=[0, 1e30], deviation_addend=[0, 2],
                   add_masked_frame=[False, True], pad_value=[-7, np.nan], energy=[True], bands=[1, 17],
                   window=["hamming", ("kaiser", 8.5)], framing=["whole", "zeros", "reflect", "kaldi", "whole_fft"])
    if options.get("framing") in ("zeros", "reflect"):
        options["margin"] = [0, 1, 200, "same"][rng.integers(4)]
    if rng.random() < 0.3:
        options |= dict(magnitudes=True, power_addend=1e-3)
    if rng.random() < 0.3:
        options |= draw(rng.integers(1 << 30), clip_samples=[1, 7001, 60000], clip_frames=[1, 40, 999],
                        fill=["zeros", "repeat", "whole_repeats"])
    if options.get("stack") == 1 and rng.random() < 0.7:
        options["layout"] = "bands_first"
    return options


def as_flags(options):
    def text(value):
        return ":".join(map(str, value)) if isinstance(value, tuple) else str(value).lower()

    return [f"--{name.replace('_', '-')}={text(value)}" for name, value in options.items()]


@pytest.mark.parametrize("seed", range(60))
def test_dask_files_and_the_tool_give_the_single_call(seed, tmp_path, on_this_thread):
    rng = np.random.default_rng(seed)
    preset = ["parakeet", "seamless", "speech2text", "ast", "sherpa", "whisper"][seed % 6]
    options = draw_options(rng) if seed >= 6 else {}
    x = noise(rng, (2, rng.choice([170, 450, rng.integers(3000, 20000)])), np.float32) / 200
    x[1, :x.shape[1] // 3] = 0
    features = pickle.loads(pickle.dumps(qft.Features(16000, preset, **options)))
    expected = features(x)

    def assert_the_same(actual):
        assert actual.dtype == expected.dtype and np.array_equal(actual, expected, equal_nan=True)

    assert_the_same(by_tool(tmp_path, x, 16000, "--preset", preset, *as_flags(options)))
    lazy = qft.dask.features(da.from_array(x, (1, 2500)), 16000, preset, **options)
    assert lazy.shape == expected.shape
    assert_the_same(lazy.compute())
    if "layout" not in options:
        output, = qft.dask.features_of_files([tmp_path / "in.wav"], tmp_path / "out", preset, **options)
        assert_the_same(np.load(output))


def test_fixed_statistics_suit_a_stream(tmp_path):
    whole = qft.Features(16000, "seamless")
    stream = qft.Features(16000, "seamless", normalization="fixed").stream()
    stream.push(speech()), stream.finish()
    means, deviations = stream.statistics()
    fixed = qft.Features(16000, "seamless", means=means, deviations=deviations)
    told = fixed.stream()
    assert np.array_equal(np.concatenate([told.push(speech()), told.finish()]), whole(speech()))
    np.savetxt(tmp_path / "m.txt", means), np.savetxt(tmp_path / "d.txt", deviations[None], delimiter=",")
    flags = "--preset", "seamless", "--means", "m.txt", "--deviations", "d.txt"
    assert np.array_equal(by_tool(tmp_path, speech(), 16000, *flags)[0], whole(speech()))
    plain = qft.features(speech(), 16000, "kaldi")
    assert np.array_equal(qft.features(speech(), 16000, "kaldi", means=3, deviations=2), (plain - 3) / 2)
    assert np.allclose(whole.times(2), [0.0175, 0.0375])


@pytest.mark.parametrize("call, error, says", [
    (lambda: qft.Features(16000, "whisper").clips(np.zeros((16000, 2))), ValueError, "transpose"),
    (lambda: qft.Features(16000, "whisper").clips(torch.zeros(16000, 1)), ValueError, "transpose"),
    (lambda: qft.Features(16000, "parakeet").stream(), ValueError, "whole clip in one call, or set `normalization`"),
    (lambda: qft.Features(16000, "ast").stream(), ValueError, "`clip_frames` to 0"),
    (lambda: qft.Features(16000).stream().statistics(), ValueError, 'normalization="fixed"'),
    (lambda: qft.Features(16000, means=[1, 2]), ValueError, "one for each of 80"),
    (lambda: qft.Features(16000, means=1, normalization="mean"), ValueError, "only if `normalization` is fixed"),
    (lambda: qft.Features(16000, "hifigan", margin="wide"), ValueError, "same"),
    (lambda: qft.Features(16000, "librosa", n_mels=9, bands=9), TypeError, "n_mels and bands both set bands"),
    (lambda: qft.Features(16000, "librosa", win_length=9, frame_length=9), TypeError, "both set frame_length"),
    (lambda: qft.Features(16000, "librosa", power=3), ValueError, "power"),
    (lambda: qft.Features(16000, "librosa", pad_mode="edge"), ValueError, "pad_mode"),
    (lambda: qft.Features(16000, "librosa", num_mel_bins=9), TypeError, "no option"),
    (lambda: qft.Features(16000, "librosa-mfcc", norm=None), ValueError, "mel_norm"),
    (lambda: qft.Features(16000, "kaldi", dither=1), ValueError, "dither"),
    (lambda: qft.Features(16000, "kaldi", frame_length_ms="25"), ValueError, "frame_length_ms"),
    (lambda: qft.Features(16000, "kaldi", frame_length=25, frame_shift=10), TypeError, "frame_length_ms"),
    (lambda: qft.Features(16000, "librosa-mfcc", n_mfcc=13, lifter=22), ValueError, "not librosa's"),
    (lambda: qft.Features(16000, "torchaudio", n_fft=551), ValueError, "n_fft is 551.*odd"),
    (lambda: qft.Features(48000, "clap", fft_window_size=1001), ValueError, "odd"),
    (lambda: qft.Features(16000, "ast", means=-4), TypeError, "give mean and std"),
    (lambda: qft.Features(16000, "kaldi", energy="yes"), ValueError, "True or False"),
    (lambda: qft.Features(16000, "ast", std=0), ValueError, "std")])
def test_bad_input(call, error, says):
    with pytest.raises(error, match=says):
        call()
