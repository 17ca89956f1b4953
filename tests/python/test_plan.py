"""qft.fft.Plan, which is kept by its caller and writes into the caller's array."""
import concurrent.futures
import tracemalloc

import numpy as np
import pytest
import scipy.fft
import torch
from compare import assert_same, noise

import qft

TRANSFORMS = ["fft", "ifft", "rfft", "irfft"]


def disguised(rng, x):
    """The same values, as they are or in memory that a direct call cannot take."""
    form = rng.integers(6)
    if form == 0:
        return np.asfortranarray(x)
    if form == 1:
        return np.repeat(x, 2, axis=-1)[..., ::2]
    if form == 2:
        unaligned = np.zeros(x.nbytes + 1, np.uint8)[1:].view(x.dtype).reshape(x.shape)
        unaligned[...] = x
        return unaligned
    return x


@pytest.mark.parametrize("name", TRANSFORMS)
def test_random_plans_give_scipys_values_and_the_functions_bits(name):
    for seed in range(300):
        rng = np.random.default_rng([seed, TRANSFORMS.index(name)])
        shape = tuple(rng.integers(2, 40, rng.integers(1, 4)))
        dtype = rng.choice(list("fdeh" if name == "rfft" else "FDFDfde"))
        options = dict(n=rng.choice([None, None, rng.integers(1, 60)]), axis=int(rng.integers(-len(shape), len(shape))),
                       norm=rng.choice([None, "backward", "ortho", "forward"]), workers=rng.choice([None, 1, 2, -1]))
        plan = qft.fft.Plan(name, shape, dtype, **options)
        x = noise(rng, shape, dtype)
        before = x.copy()
        out = disguised(rng, np.full(plan.output_shape, np.nan, plan.output_dtype))
        assert plan(disguised(rng, x), out) is out
        assert_same(out, getattr(scipy.fft, name)(x, **options))
        assert np.array_equal(plan(x), out) and np.array_equal(x, before)
        assert np.array_equal(out, getattr(qft.fft, name)(x.astype(plan.input_dtype), **options))


@pytest.mark.parametrize("name", TRANSFORMS)
@pytest.mark.parametrize("octave", range(0, 22, 3))
def test_lengths_from_one_to_those_that_threads_share(name, octave):
    rng = np.random.default_rng([octave, TRANSFORMS.index(name)])
    length, n = (int(size) for size in rng.integers(1 << octave, 2 << octave, 2))
    x = noise(rng, length, rng.choice(list("fd" if name == "rfft" else "FD")))
    options = dict(n=n, norm=rng.choice([None, "backward", "ortho", "forward"]))
    plan = qft.fft.Plan(name, x.shape, x.dtype, workers=rng.choice([2, 3, -1]), **options)
    out = plan(x, np.full(plan.output_shape, np.nan, plan.output_dtype))
    assert_same(out, getattr(scipy.fft, name)(x, **options))
    assert np.array_equal(out, getattr(qft.fft, name)(x, workers=1, **options))


def test_the_longest_length():
    n = 1 << 26
    x = np.zeros(n, np.float32)
    x[n // 4] = 1
    bins = qft.fft.Plan("rfft", n, x.dtype, workers=2)(x)
    assert bins.shape == (n // 2 + 1,)
    for first, value in enumerate([1, -1j, -1, 1j]):
        assert np.abs(bins[first::4] - value).max() <= 40 * np.finfo(x.dtype).eps


def test_each_way_to_pass_the_arrays(rng):
    plan, x = qft.fft.Plan("rfft", 16, float), noise(rng, 16)
    assert (plan.input_shape, plan.input_dtype, plan.output_shape, plan.output_dtype) == ((16,), float, (9,), complex)
    for call in lambda out: plan(x, out=out), lambda out: plan(x=x, out=out), lambda out: plan(list(x), out):
        out = np.zeros(9, complex)
        assert call(out) is out
        assert_same(out, scipy.fft.rfft(x))
    for result in plan(x, None), plan(x, out=None), plan(torch.from_numpy(x)), plan(x.astype(">f8")):
        assert_same(result, scipy.fft.rfft(x))
    for call in plan, lambda: plan(x, None, None), lambda: plan(x, output=None), lambda: plan(x, None, out=None):
        with pytest.raises(TypeError):
            call()


@pytest.mark.parametrize("shift", [0, 1, -7, 64])
def test_the_output_may_cover_the_input(shift, rng):
    memory = noise(rng, 600, complex)
    x, out = (memory[start:start + 192].reshape(3, 64) for start in (100, 100 + shift))
    expected = scipy.fft.fft(x)
    assert_same(qft.fft.Plan("fft", x.shape, complex)(x, out), expected)


def test_a_call_into_an_array_makes_no_other(rng):
    x = noise(rng, (8, 4096), np.float32)
    plan = qft.fft.Plan("rfft", x.shape, x.dtype)
    out = plan(x)
    tracemalloc.start()
    plan(x, out)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 4096


def test_an_empty_batch():
    assert qft.fft.Plan("rfft", (0, 8), float)(np.zeros((0, 8))).shape == (0, 5)


def test_threads_share_a_plan(rng):
    signals = noise(rng, (200, 5000))
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        assert_same(np.stack(list(pool.map(qft.fft.Plan("rfft", 5000, float), signals))), scipy.fft.rfft(signals))


def read_only(array):
    array.flags.writeable = False
    return array


@pytest.mark.parametrize("x, out, error, words", [
    (np.ones(9, "f"), np.zeros(5, "F"), ValueError, r"x has shape \(9,\)"),
    (np.ones((1, 8), "f"), np.zeros(5, "F"), ValueError, r"x has shape \(1, 8\)"),
    (np.ones(8), np.zeros(5, "F"), TypeError, "x is float64"),
    (np.ones(8, "i4"), np.zeros(5, "F"), TypeError, "x is int32"),
    (np.ones(8, "F"), np.zeros(5, "F"), TypeError, "x is complex64"),
    (np.ma.masked_equal(np.arange(8, dtype="f"), 3), np.zeros(5, "F"), ValueError, "masked"),
    (np.ones(8, "f"), np.zeros(4, "F"), ValueError, r"out has shape \(4,\)"),
    (np.ones(8, "f"), np.zeros(5), TypeError, "out is float64"),
    (np.ones(8, "f"), read_only(np.zeros(5, "F")), ValueError, "read-only"),
    (np.ones(8, "f"), np.ma.zeros(5, "F"), TypeError, "plain numpy array"),
    (np.ones(8, "f"), [0] * 5, TypeError, "plain numpy array")])
def test_a_wrong_array_is_named_and_nothing_is_written(x, out, error, words):
    with pytest.raises(error, match=words):
        qft.fft.Plan("rfft", 8, np.float32)(x, out)
    assert not np.any(out)


@pytest.mark.parametrize("arguments, options, error, words", [
    (("dct", 8, float), {}, ValueError, "'rfft'"),
    (("rfft", 8, complex), {}, TypeError, "real"),
    (("fft", 8, str), {}, TypeError, "numbers"),
    (("fft", 8, np.longdouble), {}, NotImplementedError, "float64"),
    (("fft", 0, float), {}, ValueError, "number of data points"),
    (("fft", (1 << 26) + 1, float), {}, NotImplementedError, "range"),
    (("fft", 8, float), dict(norm="unit"), ValueError, "norm"),
    (("fft", 8, float), dict(workers=0), ValueError, "workers")])
def test_a_wrong_argument_is_named(arguments, options, error, words):
    with pytest.raises(error, match=words):
        qft.fft.Plan(*arguments, **options)
