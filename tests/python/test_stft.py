"""qft.stft, qft.istft and qft.griffinlim beside librosa's, with arguments drawn at random."""
import inspect

import librosa
import numpy as np
import pytest
import scipy.signal
from compare import assert_same, noise

import qft

pytestmark = pytest.mark.filterwarnings("ignore:n_fft=.*too large", "ignore:Griffin-Lim with momentum")

PAD_MODES = ["constant", "reflect", "edge", "symmetric", "linear_ramp"]
# The first values of these are well above 0, so that an inverse divides no sample by a rounding error.
WIDE_WINDOWS = ["hamming", "boxcar", ("kaiser", 3.0), 2.0, ("general_hamming", 0.7), scipy.signal.windows.hamming]


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def draw_frames(rng, windows):
    """Returns the arguments that all three functions have."""
    n_fft = pick(rng, [4, 5, 64, 255, 400, 512, 2048, int(rng.integers(6, 700))])
    win_length = pick(rng, [None, None, int(rng.integers(4, n_fft + 1))])
    window = pick(rng, [*windows, 0.5 + rng.random(win_length or n_fft)])
    hop_length = pick(rng, [None, 1 + n_fft // 50, int(rng.integers(1, n_fft)), n_fft, n_fft + 7])
    return dict(n_fft=n_fft, hop_length=hop_length, win_length=win_length, window=window, center=rng.random() < 0.7)


def draw_axes(rng):
    return pick(rng, [(), (), (2,), (3, 1, 2)])


@pytest.mark.parametrize("name", ["stft", "istft", "griffinlim"])
def test_the_parameters_and_their_defaults_are_librosas(name):
    def parameters(module):
        return [(p.name, p.kind, p.default) for p in inspect.signature(getattr(module, name)).parameters.values()]

    assert parameters(qft) == [*parameters(librosa), ("workers", inspect.Parameter.KEYWORD_ONLY, None)]


@pytest.mark.parametrize("seed", range(150))
def test_stft(seed):
    rng = np.random.default_rng(seed)
    given = draw_frames(rng, ["hann", "blackman", *WIDE_WINDOWS])
    given |= dict(pad_mode=pick(rng, PAD_MODES), dtype=pick(rng, [None, None, np.complex64, np.complex128]))
    n_fft, hop = given["n_fft"], given["hop_length"] or (given["win_length"] or given["n_fft"]) // 4
    length = int(rng.integers(1 if given["center"] else n_fft, pick(rng, [n_fft + 1, 12 * n_fft])))
    y = noise(rng, (*draw_axes(rng), 2 * length), pick(rng, [np.float32, np.float64]))[..., ::2]
    actual, expected = qft.stft(y, **given), librosa.stft(y, **given)
    if given["center"] and given["pad_mode"] == "reflect" and length % hop == 0 and hop >= n_fft // 2:
        # There librosa reflects too short a piece of the signal, and its last frame differs from that of np.pad.
        padded = np.pad(y, [(0, 0)] * (y.ndim - 1) + [(n_fft // 2, n_fft // 2)], "reflect")
        expected = librosa.stft(padded, **given | {"center": False})
    assert_same(actual, expected)


@pytest.mark.parametrize("seed", range(150))
def test_istft(seed):
    rng = np.random.default_rng(seed)
    given = draw_frames(rng, WIDE_WINDOWS) | dict(dtype=pick(rng, [None, None, np.float32, np.float64]))
    bins, frames = given["n_fft"] // 2 + 1 + pick(rng, [0, 0, 0, -1, 3]), pick(rng, [1, 2, int(rng.integers(3, 90))])
    if given["n_fft"] == 2 * (bins - 1) and rng.random() < 0.5:
        given["n_fft"] = None
    given["length"] = pick(rng, [None, 1, int(rng.integers(1, 2 * frames * bins))])
    spectrogram = noise(rng, (*draw_axes(rng), bins, frames), pick(rng, [np.complex64, np.complex128]))
    actual = qft.istft(spectrogram, **given)
    assert actual.dtype == (given["dtype"] or spectrogram.real.dtype)
    # librosa would transform complex64 in float even for a result in double.
    expected = librosa.istft(spectrogram.astype(complex), **given | {"dtype": np.float64})
    assert_same(actual, expected.astype(actual.dtype))


@pytest.mark.parametrize("center", [False, True])
def test_istft_undoes_stft_with_the_default_window(center, rng):
    y = noise(rng, (2, 9000), np.float32)
    bins = qft.stft(y, center=center)
    actual, expected = qft.istft(bins, center=center, length=9000), librosa.istft(bins, center=center, length=9000)
    # Without `center`, Hann's window gives the first sample no weight, and the samples near both ends little.
    kept = slice(None) if center else slice(400, 8704 - 400)
    assert_same(actual[:, kept], y[:, kept])
    assert_same(actual[:, kept], expected[:, kept])
    assert center or not (actual[:, 0].any() or actual[:, 8704:].any())


@pytest.mark.parametrize("seed", range(60))
def test_griffinlim(seed):
    """Each iteration magnifies rounding errors, so the comparison is in double, to half of its digits."""
    rng = np.random.default_rng(seed)
    frames = draw_frames(rng, WIDE_WINDOWS) | dict(pad_mode=pick(rng, PAD_MODES))
    if frames["pad_mode"] == "symmetric":  # An even window on a mirrored end would leave Nyquist with no phase.
        frames["window"] = 0.5 + rng.random(frames["win_length"] or frames["n_fft"])
    length = int(rng.integers(2 * frames["n_fft"] + 7, 9 * frames["n_fft"])) | 1
    magnitudes = abs(librosa.stft(noise(rng, (*draw_axes(rng), length)), **frames))
    is_librosas_reflection_short = frames["pad_mode"] == "reflect" and frames["hop_length"] is not None
    given = frames | dict(n_iter=pick(rng, [0, 1, 2, 8]), momentum=pick(rng, [0, 0.5, 0.99, 1.5]),
                          init=pick(rng, ["random", "random", None]),
                          length=length if is_librosas_reflection_short else pick(rng, [None, length]))
    if given["init"] is None:  # Phases of 0 leave many bins at 0, where rounding errors choose the next phase.
        given["n_iter"] = 0
    state = pick(rng, [int, np.random.RandomState, np.random.default_rng])
    actual = qft.griffinlim(magnitudes, random_state=state(seed), **given)
    assert_same(actual, librosa.griffinlim(magnitudes, random_state=state(seed), **given), 1e8)


@pytest.mark.parametrize("init", ["random", None])
def test_griffinlim_comes_as_close_as_librosa_on_speech_in_float(init):
    y = librosa.load("/usr/share/pocketsphinx/test/data/librivox/sense_and_sensibility_01_austen_64kb-0880.wav",
                     sr=None)[0]
    magnitudes = abs(librosa.stft(y, n_fft=512))

    def distance(module):
        found = module.griffinlim(magnitudes, random_state=1, init=init)
        assert found.dtype == np.float32
        return np.linalg.norm(abs(librosa.stft(found, n_fft=512)) - magnitudes)

    assert distance(qft) == pytest.approx(distance(librosa), rel=0.05)
    assert not np.array_equal(*(qft.griffinlim(magnitudes, n_iter=0) for _ in range(2)))


def test_a_function_extends_the_signal(rng):
    def with_threes(row, widths, _axis, _options):
        row[:widths[0]] = row[len(row) - widths[1]:] = 3

    y = noise(rng, 999)
    assert_same(qft.stft(y, n_fft=64, pad_mode=with_threes), librosa.stft(y, n_fft=64, pad_mode=with_threes))


def test_outputs_are_filled_and_returned(rng):
    y = noise(rng, (2, 5000), np.float32)
    expected = qft.stft(y, n_fft=256)
    exact, roomy = np.empty_like(expected), np.zeros((2, 129, 99), np.complex64)
    assert qft.stft(y, n_fft=256, out=exact) is exact and np.array_equal(exact, expected)
    assert qft.stft(y, n_fft=256, out=roomy).base is roomy and np.array_equal(roomy[..., :79], expected)
    back = np.empty((2, 4992), np.float32)
    assert qft.istft(expected, out=back) is back and np.array_equal(back, qft.istft(expected))


def test_empty_arrays_and_threads(rng):
    assert qft.stft(np.zeros(0)).shape == (1025, 1) and qft.stft(np.zeros((0, 4000))).shape == (0, 1025, 8)
    assert qft.istft(np.zeros((0, 9, 5))).shape == qft.griffinlim(np.zeros((0, 9, 5))).shape == (0, 16)
    assert qft.griffinlim(np.ones((9, 1))).shape == (0,) and not qft.griffinlim(np.zeros((9, 5))).any()
    magnitudes = abs(noise(rng, (3, 129, 900), np.float32))
    assert np.array_equal(*(qft.griffinlim(magnitudes, n_iter=2, random_state=0, workers=n) for n in (1, 2)))


ONES = np.ones((9, 5))


@pytest.mark.parametrize("call, says", [
    (lambda: qft.stft(np.zeros(4000, np.int16)), "must be floats"),
    (lambda: qft.stft(np.array([0, np.inf] * 2000)), "not finite"),
    (lambda: qft.stft(np.zeros(4000), hop_length=0), "hop_length is 0"),
    (lambda: qft.stft(np.zeros(4000), n_fft=1 << 27), "n_fft is 134217728"),
    (lambda: qft.stft(np.zeros(4000), win_length=2049), "at most n_fft"),
    (lambda: qft.stft(np.zeros(4000), window=np.ones(9)), "2048 values"),
    (lambda: qft.stft(np.zeros(4000), pad_mode="wrap"), "pad_mode"),
    (lambda: qft.stft(np.zeros(400), center=False), "too large"),
    (lambda: qft.stft(np.zeros(4000), dtype=float), "must be complex"),
    (lambda: qft.stft(np.zeros(4000), out=np.zeros((1025, 7), complex)), "out has shape"),
    (lambda: qft.istft(np.ones(9)), "bins, frames"),
    (lambda: qft.istft(ONES, length=-1), "length is -1"),
    (lambda: qft.istft(ONES, out=np.zeros(3)), "out has shape"),
    (lambda: qft.griffinlim(ONES, momentum=-1), "momentum is -1"),
    (lambda: qft.griffinlim(ONES, n_iter=-1), "n_iter is -1"),
    (lambda: qft.griffinlim(ONES, init="zeros"), "init"),
    (lambda: qft.griffinlim(ONES, random_state="1"), "random_state"),
    (lambda: qft.griffinlim(ONES, length=99), "5 frames, and length=99 gives 25"),
    (lambda: qft.griffinlim(ONES, n_fft=32), "9 bins"),
    (lambda: qft.griffinlim(ONES * 1j), "give its magnitudes"),
    (lambda: qft.griffinlim(ONES * np.nan), "not finite")])
def test_bad_input(call, says):
    with pytest.raises(ValueError, match=says):
        call()
