"""qft.signal's convolutions, and Dask's, beside scipy's. Each seeded call draws its shapes, types and layouts."""
import os
import re
import subprocess
import sys
import tracemalloc
from pathlib import Path

import dask.array as da
import numpy as np
import pytest
import scipy.signal
from compare import assert_same, noise

import qft
import qft.dask

MODES = "full", "same", "valid"


class Draws:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def pick(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def length(self, most):
        return int(np.exp(self.rng.uniform(0, np.log(most + 1))))

    def array(self, shape, dtype):
        """Noise whose axes lie in any order and either direction, and may have gaps or the other byte order."""
        order = self.rng.permutation(len(shape))
        steps = [self.pick(1, 1, 1, -1, 2) for _ in shape]
        whole = noise(self.rng, [shape[axis] * abs(steps[axis]) for axis in order], dtype)
        whole = whole.astype(whole.dtype.newbyteorder(self.pick(*"=======>")))
        return whole.transpose(np.argsort(order))[tuple(slice(None, None, step) for step in steps)]

    def pair(self, most_values):
        """Returns two shapes, and the axes to convolve them along."""
        rank = self.pick(1, 2, 2, 3, 4)
        axes = [int(axis) for axis in self.rng.permutation(rank)[:self.rng.integers(1, rank + 1)]]
        shapes, room = ([], []), most_values
        for axis in range(rank):
            n = self.length(room if axis == rank - 1 else round(room ** 0.6))
            k = self.length(n) if axis in axes else self.pick(n, 1)
            room = max(room // (n + k), 1)
            for shape, length in zip(shapes, (n, k) if self.pick(*range(8)) else (k, n)):
                shape.append(length)
        return *self.pick(shapes, shapes, shapes[::-1]), [self.pick(axis, axis - rank) for axis in axes]


def native(x):
    return x.astype(x.dtype.newbyteorder("="))


def with_every_filter(x, h, mode, axes):
    """In the mode "same", scipy would keep only one filter of a bank that a single signal meets."""
    convolved = [axis % x.ndim for axis in axes]
    shape = [n if axis in convolved else max(n, h.shape[axis]) for axis, n in enumerate(x.shape)]
    return scipy.signal.fftconvolve(native(np.broadcast_to(x, shape)), native(h), mode, axes)


def assert_convolution(actual, expected, x, h):
    """The error is relative to the inputs, since a few results may be small by chance."""
    assert (actual.shape, actual.dtype) == (expected.shape, expected.dtype)
    roundoff = max(np.finfo(np.result_type(native(a), np.float32)).eps for a in (x, h))
    peak = float(abs(x.astype(complex)).max() * abs(h.astype(complex)).max())
    assert abs(actual - expected).max() <= 8 * roundoff * peak * np.sqrt(min(x.size, h.size))


@pytest.mark.parametrize("seed", range(300))
def test_fftconvolve(seed):
    draws = Draws(seed)
    shape, filter_shape, axes = draws.pair(30000)
    x, h = draws.array(shape, draws.pick(*"ffddFDh")), draws.array(filter_shape, draws.pick(*"fffdFh"))
    mode = draws.pick(*MODES)
    ours = draws.pick(qft.signal.fftconvolve, qft.signal.oaconvolve)
    try:
        expected = scipy.signal.fftconvolve(native(x), native(h), mode, axes)
    except ValueError:
        with pytest.raises(ValueError, match="For 'valid' mode"):
            ours(x, h, mode, axes)
    else:
        assert_convolution(ours(x, h, mode, axes, workers=draws.pick(1, 2)), expected, x, h)


@pytest.mark.parametrize("seed", range(200))
def test_convolve_and_correlate(seed):
    draws = Draws(seed)
    shape, filter_shape, axes = draws.pair(4000)
    x, h = draws.array(shape, draws.pick(*"fdFD")), draws.array(filter_shape, draws.pick(*"fdFD"))
    mode, method = draws.pick(*MODES), draws.pick("auto", "direct", "fft")
    name = draws.pick("convolve", "correlate")
    try:
        expected = getattr(scipy.signal, name)(native(x), native(h), mode, "fft")
    except ValueError:
        mode = "full"
    else:
        assert_convolution(getattr(qft.signal, name)(x, h, mode, method), expected, x, h)
    if mode != "valid":
        taps = np.flip(h, axes).conj() if name == "correlate" else h
        assert_convolution(getattr(qft.signal, name)(x, h, mode, method, axes=axes),
                           with_every_filter(x, taps, mode, axes), x, h)


@pytest.mark.parametrize("seed", range(40))
def test_a_large_array_of_another_type(seed):
    draws = Draws(seed)
    shape = draws.pick((700_000,), (5, 150_000), (150_000, 5), (800, 900), (90, 1, 8000))
    axes = [axis for axis, n in enumerate(shape) if n > 100] if seed % 2 else [int(np.argmax(shape))]
    filter_shape = [draws.length(40) if axis in axes else draws.pick(1, n if n > 1 else 2)
                    for axis, n in enumerate(shape)]
    x, h = draws.array(shape, draws.pick(*"fh")), draws.array(filter_shape, draws.pick(*"dD"))
    mode, first, second = draws.pick(*MODES), *draws.pick((x, h), (h, x))
    assert_convolution(qft.signal.fftconvolve(first, second, mode, axes),
                       scipy.signal.fftconvolve(native(first), native(second), mode, axes), x, h)
    assert_convolution(qft.signal.correlate(first, second, mode, axes=axes),
                       with_every_filter(first, np.flip(second, axes).conj(), mode, axes), x, h)


@pytest.mark.parametrize("dtype", "?bBhHiIlL")
def test_integers_correlate_exactly_over_their_whole_range(dtype, rng):
    for n, k in (3, 2), (700, 300), (20000, 40), (5000, 5000):
        x, h = (rng.integers(0, 256, (size, np.dtype(dtype).itemsize), np.uint8) for size in (n, k))
        x, h = (a.ravel() < 3 if dtype == "?" else a.view(dtype).ravel() for a in (x, h))
        if n == k and dtype != "?":  # the largest sums
            x[:], h[:] = np.iinfo(dtype).max, np.iinfo(dtype).max
        for method in "auto", "direct", "fft":
            np.testing.assert_array_equal(qft.signal.correlate(x, h, method=method), np.correlate(x, h, "full"),
                                          strict=True)


@pytest.mark.parametrize("dtype, filter_dtype", ["ff", "fd", "hf", "Ff", "fF"])
def test_memory_beyond_the_arrays_does_not_grow_with_the_signal(dtype, filter_dtype):
    """The library's own workspace is tested in C++."""
    x, h = np.ones(1 << 23, dtype), np.ones(100, filter_dtype)
    for call in qft.signal.fftconvolve, qft.signal.convolve, qft.signal.correlate:
        for first, second in (x, h), (h, x):
            tracemalloc.start()
            result = call(first, second)
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            assert peak - result.nbytes < 10 << 20


@pytest.mark.parametrize("shape, filter_shape, mode, axes", [
    ((20000, 16), (1, 100000), "same", 1), ((3, 100000), (20000, 3), "same", None),
    ((2000, 16000), (1, 16000), "valid", 1), ((16000, 2000), (16000, 1), "valid", 0)])
def test_a_long_filter_makes_no_large_slab(shape, filter_shape, mode, axes):
    x, h = np.ones(shape, np.int16), np.ones(filter_shape)
    tracemalloc.start()
    qft.signal.fftconvolve(x, h, mode, axes)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10 << 20


@pytest.mark.parametrize("seed", range(100))
def test_direct_sums_keep_a_nan_of_the_longer_input_in_its_own_sums(seed):
    draws = Draws(seed)
    short = draws.length(70)
    a, b = np.ones((draws.pick(1, 100), short)), np.ones((1, short + draws.length(70)))
    b[0, draws.rng.integers(b.size)] = np.nan
    for first, second in (a, b), (b, a):
        spoilt = np.isnan(draws.pick(qft.signal.convolve, qft.signal.correlate)(first, second, method="direct", axes=1))
        assert (spoilt.sum(1) == short).all()


def test_a_nan_stays_in_its_row_and_is_announced(rng):
    x, h = noise(rng, (3, 5000)), noise(rng, (1, 200))
    clean = qft.signal.fftconvolve(x, h, axes=1)
    x[1, 2500] = np.nan
    np.testing.assert_array_equal(qft.signal.fftconvolve(x, h, axes=1)[[0, 2]], clean[[0, 2]])
    for call in qft.signal.convolve, qft.signal.correlate:
        with pytest.warns(RuntimeWarning, match="method='direct'"):
            call(x[1], h[0])
        assert list(np.flatnonzero(np.isnan(call(x[1], h[0], method="direct")))) == list(range(2500, 2700))
    with pytest.raises(ValueError, match="not finite"):
        qft.signal.convolve(np.ones(9000), x[1])
    with pytest.warns(RuntimeWarning):  # the bank has more values, but each of its filters is the shorter
        qft.signal.convolve(x[1:2], np.ones((100, 200)), axes=1)


@pytest.mark.parametrize("call, error, says", [
    (lambda: qft.signal.fftconvolve(np.ones((3, 9)), np.ones(2)), ValueError, r"\(3, 9\) and \(2,\)"),
    (lambda: qft.signal.fftconvolve(np.ones((3, 9)), np.ones((2, 2)), axes=1), ValueError, "incompatible shapes"),
    (lambda: qft.signal.fftconvolve(["1"], [1]), TypeError, "must be numbers"),
    (lambda: qft.signal.correlate([1, 2], []), ValueError, "empty"),
    (lambda: qft.signal.convolve([1, 2], [1], method="quick"), ValueError, "method"),
    (lambda: qft.signal.convolve([1, 2], [1, 2], workers=0), ValueError, "workers"),
    (lambda: qft.signal.oaconvolve(*[np.broadcast_to(1.0, 2**26 + 1)] * 2), ValueError, "up to 67108864"),
    (lambda: qft.dask.convolve(da.ones(9), []), ValueError, "the filter is empty"),
    (lambda: qft.dask.convolve(da.ones(9), [1, np.nan]), ValueError, "not finite"),
    (lambda: qft.dask.convolve(da.ones(9), [1], "all"), ValueError, "mode"),
    (lambda: qft.dask.convolve(da.ones(9), [[1]]), ValueError, "one row"),
    (lambda: qft.dask.convolve(da.ones((3, 9)), np.ones((2, 2))), ValueError, "must broadcast")])
def test_bad_input(call, error, says):
    with pytest.raises(error, match=says):
        call()


@pytest.mark.parametrize("seed", range(60))
def test_dask_filters_along_an_axis(seed):
    draws = Draws(seed)
    batch = draws.pick((), (3,), (4, 1))
    axis, length, taps = int(draws.rng.integers(len(batch) + 1)), draws.length(20000), draws.length(600)
    x = np.moveaxis(draws.array((*batch, length), draws.pick(*"fdFh")), -1, axis)
    filter_batch = [draws.pick(1, max(n, 2)) for n in batch]
    h = np.moveaxis(draws.array((*filter_batch, taps), draws.pick(*"fdF")), -1, axis)
    lazy = da.from_array(native(x), [max(draws.length(n), n // 20) for n in x.shape])
    mode = draws.pick(*MODES)
    result = qft.dask.convolve(lazy, h.ravel() if h.size == taps else h, mode, axis=draws.pick(axis, axis - x.ndim))
    expected = with_every_filter(x, h, mode, [axis]).astype(result.dtype)
    assert result.shape == expected.shape
    assert_convolution(result.compute(), expected, x, h)


def test_dask_takes_chunks_without_signals():
    assert qft.dask.convolve(da.ones((0, 9)), [1, 2]).compute().shape == (0, 10)
    assert qft.dask.convolve(da.ones((3, 9), chunks=((0, 3), 9)), [1, 2]).compute().shape == (3, 10)


def test_dask_keeps_a_long_signal_in_chunks():
    result = qft.dask.convolve(da.zeros((2, 10**10), chunks=(1, 10**7), dtype="f"), np.ones(1000, "f"))
    assert result.dtype == "f" and result.chunksize[0] == 1 and result.chunksize[1] < 2 * 10**7


@pytest.mark.parametrize("response_type", "dD")
def test_the_convolver_filters_complex_samples(response_type, rng):
    x, (first, second) = noise(rng, (2, 5000), "D"), noise(rng, (2, 2, 300), response_type)
    convolver = qft.Convolver(first, dtype=complex)
    for response in first, second:
        out = np.hstack([convolver.process(block) for block in np.split(x, [1, 70, 2500], -1)])
        assert_same(out[:, 500:], scipy.signal.fftconvolve(x, response, axes=1)[:, 500:5000])
        convolver.replace(second, 100)
    with pytest.raises(TypeError, match="complex dtype"):
        qft.Convolver([1, 2]).process(x[0])


def test_scipys_own_tests_pass(tmp_path):
    here = Path(__file__).parent
    path = os.pathsep.join(filter(None, [str(here), os.environ.get("PYTHONPATH")]))
    modules = [f"scipy.signal.tests.test_{name}" for name in ("spectral", "signaltools", "czt")]
    result = subprocess.run([sys.executable, "-m", "pytest", "-q", "-p", "scipy_signal_suite", "-p", "no:cacheprovider",
                             "-rpx", "--tb=native", "--pyargs", *modules], cwd=tmp_path, capture_output=True, text=True,
                            env={**os.environ, "PYTHONPATH": path})
    assert result.returncode == 0, result.stdout[:5000]
    assert len(re.findall(r"(?m)^PASSED \S*::Test(Welch|CSD|Coherence|Spectrogram|STFT)::", result.stdout)) >= 83
    assert len(re.findall(r"(?m)^PASSED ", result.stdout)) > 10000
    page = (here.parents[1] / "docs/filtering.md").read_text()
    failures = re.findall(r"(?m)^XFAIL \S*::(\w+)", result.stdout)
    assert failures and [name for name in failures if f"`{name}`" not in page] == []
