"""qft.signal's chirp-z transform, analytic signal and resampling, beside scipy's and beside their definitions."""
import numpy as np
import pytest
import scipy.signal
from compare import assert_same
from test_filtering import Draws, native

import qft


def draw_signal(draws, types):
    batch = draws.pick((), (3,), (2, 20))
    axis = int(draws.rng.integers(-len(batch) - 1, len(batch) + 1))
    shape = list(batch)
    shape.insert(axis % (len(batch) + 1), draws.length(1500))
    return draws.array(shape, draws.pick(*types)), axis


def assert_within(actual, expected, limit):
    assert (actual.shape, actual.dtype) == (expected.shape, expected.dtype)
    assert abs(actual - expected).max() <= limit


@pytest.mark.parametrize("seed", range(80))
def test_czt_and_zoom_fft(seed):
    draws = Draws(seed)
    x, axis = draw_signal(draws, "fdFDh")
    n, m, uniform = x.shape[axis], draws.pick(None, draws.length(1500)), draws.rng.uniform
    # scipy rounds the angle of each chirp, which grows with the square of the length.
    limit = 1e-15 * max(n, m or n, 10) ** 2 * np.sqrt(n) * float(abs(x.astype(complex)).max())
    w = draws.pick(None, np.exp(uniform(-1, 1) / max(n, m or n) ** 2 + 1j * uniform(-np.pi, np.pi)))
    a = draws.pick(1, np.exp(uniform(-1, 1) / n + 1j * uniform(-np.pi, np.pi)))
    assert_within(qft.signal.czt(x, m, w, a, axis=axis), scipy.signal.czt(native(x), m, w, a, axis=axis), 10 * limit)
    fs = draws.pick(2, 48000)
    options = dict(fn=draws.pick(uniform(0, fs), uniform(-fs, fs, 2)), m=m, fs=fs, axis=axis,
                   endpoint=(m or n) > 1 and draws.pick(True, False))
    assert_within(qft.signal.zoom_fft(x, **options), scipy.signal.zoom_fft(native(x), **options), 10 * limit)


@pytest.mark.parametrize("w", [0.995 * np.exp(-0.05j), 1.002j, 0.5, -1])
def test_czt_keeps_its_digits_on_a_steep_spiral(w, rng):
    """There a single convolution, such as scipy's, loses them."""
    x, m = rng.normal(size=300), 200 if abs(w) < 1.01 else 3
    powers = np.clongdouble(w) ** np.outer(np.arange(m), np.arange(len(x)))
    assert (abs(qft.signal.czt(x, m, w) - powers @ x) <= 1e-11 * abs(powers) @ abs(x)).all()


@pytest.mark.parametrize("seed", range(60))
def test_hilbert(seed):
    draws = Draws(seed)
    x, axis = draw_signal(draws, "fdeh")
    n = draws.pick(None, draws.length(3000))
    assert_same(qft.signal.hilbert(x, n, axis), scipy.signal.hilbert(native(x), n, axis))


@pytest.mark.parametrize("seed", range(200))
def test_resample(seed):
    draws = Draws(seed)
    domain = draws.pick("time", "time", "freq")
    x, axis = draw_signal(draws, "fdFDh" if domain == "time" else "fdFD")
    n = x.shape[axis]
    weights = draws.rng.uniform(0.5, 1, n)
    windows = [None, None, "hamming", ("kaiser", 5), 3.0, weights, weights.astype("f"), lambda f: 1 - f * f]
    window = draws.pick(*windows, *([1j * weights] if x.dtype.kind == "c" else []))
    arguments = draws.pick(n, draws.length(3000), draws.length(3000)), np.arange(n + 1) / 8 + 3, axis, window, domain
    (actual, times), (expected, expected_times) = (module.resample(native(x) if module is scipy.signal else x,
                                                                   *arguments) for module in (qft.signal, scipy.signal))
    # scipy averages a window's two halves in the window's own precision.
    roundoff = max(np.finfo(np.result_type(a, np.float32)).eps for a in (native(x), window) if hasattr(a, "dtype"))
    assert_within(actual, expected, 16 * roundoff * float(abs(x.astype(complex)).max()))
    assert_same(times, expected_times)


def test_an_empty_batch_keeps_its_shape():
    x = np.zeros((0, 8), "f")
    shapes = qft.signal.czt(x, 3).shape, qft.signal.hilbert(x).shape, qft.signal.resample(x, 5, axis=1).shape
    assert shapes == ((0, 3), (0, 8), (0, 5))


@pytest.mark.parametrize("call, error, says", [
    (lambda: qft.signal.czt([1, 2], w=0), ValueError, "w is 0"),
    (lambda: qft.signal.czt([1, 2], a=np.nan), ValueError, "a is nan"),
    (lambda: qft.signal.czt(np.ones(2000), a=0.5), ValueError, "overflow"),
    (lambda: qft.signal.czt([1, 2], 2**26 + 1), ValueError, "67108864"),
    (lambda: qft.signal.zoom_fft([1, 2], [1, 2, 3]), ValueError, "2-length"),
    (lambda: qft.signal.zoom_fft([1, 2], 1j), ValueError, "real"),
    (lambda: qft.signal.zoom_fft([1, 2], 1, fs=0), ValueError, "fs is 0"),
    (lambda: qft.signal.hilbert([]), ValueError, "length is 0"),
    (lambda: qft.signal.czt(np.ones(2000), 2, 2), ValueError, "overflow"),
    (lambda: qft.signal.resample([1, 2], 3, window=np.array([np.nan, 1])), ValueError, "window is not finite"),
    (lambda: qft.signal.hilbert(np.ones(4, np.longdouble)), NotImplementedError, "convert the array"),
    (lambda: qft.signal.resample([1, 2], 0), ValueError, "num is 0"),
    (lambda: qft.signal.resample([1, 2], 2.5), TypeError, "integer"),
    (lambda: qft.signal.resample([1, 2], 2**26 + 1), ValueError, "67108864"),
    (lambda: qft.signal.resample([1, 2], 3, window=np.array([1j, 1])), TypeError, "complex")])
def test_bad_input(call, error, says):
    with pytest.raises(error, match=says):
        call()
