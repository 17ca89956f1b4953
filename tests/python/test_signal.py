"""qft.signal beside scipy.signal, and the streams."""
import itertools

import numpy as np
import pytest
import scipy.signal
from compare import assert_same, noise

import qft


def random_call(seed):
    rng = np.random.default_rng(seed)
    pick = lambda *choices: choices[rng.integers(len(choices))]  # noqa: E731
    n, shape = pick(256, 101, 100, 16), pick((), (3,), (2, 2))
    axis = int(rng.integers(-len(shape) - 1, len(shape) + 1))
    x = noise(rng, (*shape, rng.integers(300, 2000)), pick(*"ffddFDhi"))
    x = np.moveaxis(x, -1, axis)
    options = dict(fs=pick(1, 48000), window=pick("hann", ("kaiser", 8), ("chebwin", 60), np.hamming(n)), nperseg=n,
                   noverlap=pick(None, n - 7, n // 3), nfft=pick(None, n + 35), axis=axis,
                   detrend=pick(False, "constant", "linear", lambda frames: frames - frames.mean() / 2))
    return pick, pick(x, x.copy()), options


def assert_as_scipy(name, *args, roundoffs=200, **options):
    expected = getattr(scipy.signal, name)(*args, **options)
    assert_same(getattr(qft.signal, name)(*args, **options), expected, roundoffs)
    return expected


@pytest.mark.filterwarnings("ignore:.*(complex|onesided)")
@pytest.mark.parametrize("seed", range(120))
def test_random_calls(seed):
    pick, x, options = random_call(seed)
    y = np.roll(x, 3, options["axis"]) + np.flip(x, options["axis"])
    if x.dtype.kind == "f":
        assert_as_scipy("coherence", x, y, roundoffs=5000, **options)
    options |= dict(return_onesided=pick(True, True, False), scaling=pick("density", "spectrum"))
    assert_as_scipy("spectrogram", x, mode=pick("psd", "complex", "magnitude"), **options)
    assert_as_scipy("welch", x, average=pick("mean", "median"), **options)
    assert_as_scipy("csd", x, y, average=pick("mean", "median"), **options)
    assert_as_scipy("csd", x, x, **options)
    options |= dict(scaling=pick("psd", "spectrum"))
    assert_as_scipy("stft", x, boundary=pick("zeros", "even", "odd", "constant", None), padded=pick(True, False),
                    **options)


@pytest.mark.filterwarnings("ignore:.*(complex|onesided)")
@pytest.mark.parametrize("seed", range(60))
def test_random_inverses(seed):
    pick, x, options = random_call(seed)
    axis, _ = options.pop("axis") % x.ndim, options.pop("detrend")
    boundary, onesided = pick("zeros", None), x.dtype.kind != "c"
    options |= dict(scaling=pick("psd", "spectrum"), window=pick("hamming", ("kaiser", 3)))
    frames = scipy.signal.stft(x, axis=axis, boundary=boundary, **options)[2]
    frames *= pick(1, 1j)
    t, y = qft.signal.istft(frames, input_onesided=onesided, boundary=bool(boundary), freq_axis=axis, **options)
    assert_same(y, scipy.signal.istft(frames, input_onesided=onesided, boundary=bool(boundary), freq_axis=axis,
                                      **options)[1], 200)
    assert_same(t, np.arange(y.shape[-1]) / options["fs"])


def test_phases_pairs_and_signals_of_two_lengths(rng):
    x = noise(rng, (3, 3000))
    for mode in "angle", "phase":  # in which -pi and pi are one
        turns = [np.exp(1j * module.spectrogram(x, mode=mode)[2]) for module in (qft.signal, scipy.signal)]
        assert_same(*turns, 1e5)
    assert_as_scipy("csd", x[:, None], x[:2])
    assert_as_scipy("csd", x, x[::-1, :2500])
    _, cross, coherence, transfer = qft.signal.cross_spectra(x, [(0, 1), (2, 0)])
    assert_same(transfer, scipy.signal.csd(x[[0, 2]], x[[1, 0]])[1] / scipy.signal.welch(x[[0, 2]])[1], 200)


@pytest.mark.parametrize("fraction", [-1, 0, 0.3, 1, 8])
def test_a_tukey_window_of_any_fraction(fraction, rng):
    assert_as_scipy("welch", noise(rng, 1000), window=("tukey", fraction))


@pytest.mark.parametrize("shape", [(0,), (3, 0), (0, 5, 2)])
def test_empty_input_gives_empty_results(shape):
    x = np.empty(shape, np.float32)
    for name in "welch", "stft", "csd", "coherence":
        arguments = (x, x.copy()) if name.startswith("c") else (x,)
        actual, expected = (getattr(module, name)(*arguments) for module in (qft.signal, scipy.signal))
        assert [(a.shape, a.dtype) for a in actual] == [(a.shape, a.dtype) for a in expected]
    assert [a.shape for a in qft.signal.spectrogram(x)] == [shape] * 3
    # A batch of no signals, which are long enough, has frequencies all the same.
    assert [a.shape for a in qft.signal.welch(np.empty((0, 1000)))] == [(129,), (0, 129)]


def test_a_short_signal_gives_both_lengths():
    with pytest.warns(UserWarning, match="256.*100"):
        assert qft.signal.welch(np.ones(100))[1].shape == (51,)
    with pytest.raises(ValueError, match="256.*100"):
        qft.signal.welch(np.ones(100), window=np.ones(256))


@pytest.mark.parametrize("options, says", [
    (dict(noverlap=256), "noverlap"), (dict(nfft=10), "nfft"), (dict(scaling="x"), "scaling"), (dict(nperseg=0),
                                                                                                "nperseg"),
    (dict(detrend=sum), "detrend"), (dict(window="x"), "x"), (dict(fs=-1), "rate"), (dict(average="x"), "average")])
def test_bad_options(options, says):
    with pytest.raises(ValueError, match=says):
        qft.signal.welch(np.ones(1000), **options)


def test_convolve(rng):
    for (m, n), mode, dtype in itertools.product([(1, 1), (500, 30), (30, 501), (4, 4)], ["full", "same", "valid"],
                                                 "fd"):
        a, b = noise(rng, m, dtype), noise(rng, 2 * n, dtype)[::2]
        assert_same(qft.signal.convolve(a, b, mode), scipy.signal.convolve(a, b, mode))


def blocks(x):
    return np.split(x, [0, 1, 70, 700, 2500], -1)


def test_the_convolver(rng):
    x, response = noise(rng, (2, 5000)), noise(rng, (2, 900))
    convolver = qft.Convolver(response, dtype=float)
    for _ in range(2):
        assert_same(np.hstack([convolver.process(block) for block in blocks(x)]),
                    scipy.signal.fftconvolve(x, response, axes=1)[:, :5000])
        convolver.reset()
    with pytest.raises(ValueError, match=r"\(2, samples\)"):
        convolver.process(x.T)


def test_a_matrix_and_its_replacement(rng):
    x, (first, second) = noise(rng, (2, 5000)), noise(rng, (2, 2, 3, 300))
    convolver = qft.Convolver(first, dtype=float)
    for response in first, second:
        expected = scipy.signal.fftconvolve(x[:, None], response, axes=2).sum(0)
        assert_same(convolver.process(x)[:, 500:], expected[:, 500:5000])
        convolver.replace(second, 100)
    with pytest.raises(ValueError, match="must start with"):
        convolver.replace(second[0])


def test_a_stream_that_cannot_reconstruct_still_analyzes(rng):
    x, stream = noise(rng, 1000, np.float32), qft.StftStream(64, hop=100, window="boxcar")
    assert_same(stream.analyze(x), scipy.fft.rfft(x.reshape(10, 100)[:, -64:]))
    with pytest.raises(ValueError, match="gaps"):
        stream.process(x, lambda spectra: None)


def test_the_stft_stream(rng):
    x, stream = noise(rng, (2, 5000), np.float32), qft.StftStream(256, 2)

    def silence_the_second(spectra):
        spectra[1] = 0

    out = np.hstack([stream.process(block, silence_the_second) for block in blocks(x)])
    assert_same(out[:, stream.latency:], x[:, :-256] * np.float32([[1], [0]]))
    stream.reset()
    frames = np.hstack([stream.analyze(block) for block in blocks(x)])
    assert_same(frames[:, 3:], 128 * scipy.signal.spectrogram(x, 1, "hann", 256, 192, detrend=False, scaling="spectrum",
                                                              mode="complex")[2].swapaxes(1, 2))
    with pytest.raises(ZeroDivisionError):
        stream.process(x, lambda spectra: 1 / 0)
    with pytest.raises(RuntimeError, match="in use"):
        stream.process(x, lambda spectra: stream.reset())


@pytest.mark.parametrize("first, wrong", [
    ((2, 100), (100,)), ((2, 100), (200,)), ((2, 100), (1, 200)), ((2, 100), (100, 2)), ((2, 100), (4, 50)),
    ((100,), (2, 50)), ((2, 2, 100), (4, 100)), ((2, 2, 100), (400,)), ((2, 3, 100), (3, 2, 100))])
def test_a_replacement_is_never_cut_into_other_responses(first, wrong):
    convolver = qft.Convolver(np.ones(first), 2)
    with pytest.raises(ValueError, match="must start with"):
        convolver.replace(np.zeros(wrong))
