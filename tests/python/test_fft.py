"""qft.fft beside scipy.fft."""
import inspect
import os
import subprocess
import sys
import tracemalloc
from pathlib import Path

import librosa
import numpy as np
import pytest
import scipy.fft
import scipy.signal
import torch
from compare import assert_same, noise

import qft

TRANSFORMS = [name for name in scipy.fft.__all__ if "workers" in inspect.signature(getattr(scipy.fft, name)).parameters
              and name != "set_workers"]


def test_every_function_has_scipys_arguments():
    assert len(TRANSFORMS) == 26
    for name in scipy.fft.__all__:
        ours, theirs = (inspect.signature(getattr(module, name)).parameters for module in (qft.fft, scipy.fft))
        assert [(p.name, p.default) for p in ours.values()] == [(p.name, p.default) for p in theirs.values()], name


def untidy(rng, dtype):
    """A view in any order, with steps, repeats, an odd address or the other byte order."""
    x = noise(rng, rng.integers(0 if rng.random() < 0.1 else 1, 12, rng.integers(1, 5)), dtype)
    form = rng.integers(8)
    if form == 0:
        x = x.astype(x.dtype.newbyteorder())
    elif form in (1, 2):
        record = np.zeros(x.shape, [("gap", "u1" if form == 1 else x.real.dtype), ("x", x.dtype)])
        record["x"] = x
        x = record["x"]
    elif form == 3:
        x = np.broadcast_to(x, (3, *x.shape))
    if rng.random() < 0.6:
        x = x[tuple(slice(None, None, rng.choice([1, 1, 2, -1])) for _ in x.shape)].transpose(rng.permutation(x.ndim))
    return x


@pytest.mark.parametrize("name", TRANSFORMS)
def test_random_calls(name):
    results = 0
    for seed in range(200):
        rng = np.random.default_rng([seed, TRANSFORMS.index(name)])
        x = untidy(rng, rng.choice(list("fffdddFFDDehi?")))
        options = dict(norm=rng.choice([None, "backward", "ortho", "forward"]))
        if name[-1] in "2n":
            axes = rng.permutation(x.ndim)[:rng.integers(1, 4)] - x.ndim * rng.integers(2)
            options |= [{}, dict(axes=axes), dict(axes=axes, s=rng.integers(2, 14, len(axes))),
                        dict(s=[-1, 5])][seed % 4]
        else:
            options |= dict(axis=rng.integers(-x.ndim, x.ndim), n=rng.choice([None, None, rng.integers(2, 70)]))
        if "dct" in name or "dst" in name:  # scipy passes over `orthogonalize` for complex input
            weights = None if x.dtype.kind == "c" else rng.choice([None, False, True])
            options |= dict(type=rng.integers(1, 5), orthogonalize=weights)
        overwrite, before = seed % 3 == 0, x.copy()
        try:
            expected = getattr(scipy.fft, name)(x.astype(x.dtype.char), **options)
        except (ValueError, TypeError, RuntimeError) as error:
            with pytest.raises(ValueError if isinstance(error, RuntimeError) else (ValueError, TypeError)):
                getattr(qft.fft, name)(x, **options)
            continue
        if "dct" in name and options["type"] == 1 and expected.size == 0:
            continue  # scipy does not look at the length then
        actual = getattr(qft.fft, name)(x, overwrite_x=overwrite, **options)
        assert_same(actual, expected)
        assert overwrite or np.array_equal(x, before), seed
        results += 1
    assert results > 60


@pytest.mark.parametrize("call", [
    "fft([])", "fft([1], 0)", "fft(1.0)", "fft([1], axis=1)", "fft([1], 2.5)", "fft([1], norm='x')", "fft(['a'])",
    "fft([1], workers=0)", "fft([1], workers=-999)", "fft([1], plan=1)", "rfft([1j])", "irfft([1])",
    "rfftn([1], axes=[])",
    "fft2([1])", "fftn([[1]], axes=[0, 0])", "fftn([1], [1, 1])", "fftn([[1]], [1], [0, 1])", "fftn([1], [1.5])",
    "dct([1], 5)", "next_fast_len(-1)", "prev_fast_len(-1)", "next_fast_len(2**62)", "fftfreq(2.5)"])
def test_errors(call):
    with pytest.raises(Exception) as theirs:
        eval(call, vars(scipy.fft))
    with pytest.raises(theirs.type):
        eval(call, vars(qft.fft))


@pytest.mark.filterwarnings("ignore:singular")
def test_helpers(rng):
    for n in [*range(300), *rng.integers(1 << 40, size=5).tolist()]:
        for name in "next_fast_len", "prev_fast_len":
            assert [getattr(qft.fft, name)(n, real) for real in (False, True)] == [
                getattr(scipy.fft, name)(n, real) for real in (False, True)]
    for mu, bias, n in (0.3, 0, 16), (-2.6, 0.4, 15), (40, -0.8, 64), (-3, 0, 8):
        x, offset = noise(rng, (2, n)), scipy.fft.fhtoffset(0.1, mu, 0.3, bias)
        assert qft.fft.fhtoffset(0.1, mu, 0.3, bias) == pytest.approx(offset, abs=1e-13)
        for name in "fht", "ifht":
            assert_same(*(getattr(module, name)(x, 0.1, mu, offset, bias) for module in (qft.fft, scipy.fft)), 2000)


def test_what_the_library_can_read_is_not_copied(rng):
    x = noise(rng, (64, 64, 64), np.float32)
    x.flags.writeable = False
    for view in x, x[::-1, ::2].T, np.broadcast_to(x[0], x.shape), torch.from_numpy(x.copy()).transpose(0, 2):
        for call in qft.fft.rfft, qft.fft.dctn, lambda x: qft.fft.rfft(x, 30, 1):
            tracemalloc.start()
            out = call(view)
            assert tracemalloc.get_traced_memory()[1] < 1.2 * out.nbytes
            tracemalloc.stop()
        assert_same(out, scipy.fft.rfft(np.asarray(view), 30, 1))


def test_a_tensor_keeps_the_signs_of_its_view():
    tensor = torch.tensor([1 + 1j, 2 + 3j]).conj()
    for view in tensor, tensor.imag:
        assert_same(qft.fft.fft(view), torch.fft.fft(view).numpy())


def test_long_double_is_refused_or_left_to_scipy():
    x = np.ones(8, np.longdouble)
    with pytest.raises(NotImplementedError, match="not in float128"):
        qft.fft.rfft(x)
    scipy.fft.set_global_backend(qft.fft)
    try:
        assert_same(scipy.fft.rfft(x), np.array([8, 0, 0, 0, 0], np.clongdouble))
    finally:
        scipy.fft.set_global_backend("scipy", try_last=True)


def test_scipy_signal_and_librosa_run_on_the_backend(rng, monkeypatch):
    x = noise(rng, 20000, np.float32)
    for call in (lambda: scipy.signal.welch(x), lambda: scipy.signal.fftconvolve(x, x[:999]), lambda: librosa.stft(x),
                 lambda: scipy.signal.hilbert(x), lambda: librosa.feature.mfcc(y=x),
                 lambda: scipy.signal.ShortTimeFFT(np.hanning(100), 50, 1).stft(x)):
        expected = call()
        with scipy.fft.set_backend(qft.fft), monkeypatch.context() as patch:
            patch.setattr(scipy.fft._pocketfft.basic, "pfft", None)
            patch.setattr(scipy.fft._pocketfft.realtransforms, "_asfarray", None)
            assert_same(call(), expected)


def test_kinds_and_variants_by_name(rng):
    x = noise(rng, (3, 64, 2))
    for algorithm in ["classical", "improved", "any-length", *(f"am{i}" for i in range(1, 9))]:
        out = qft.transform(x, "r2c", axis=1, algorithm=algorithm)
        assert_same(out, scipy.fft.rfft(x, axis=1), 2000)
        assert not np.array_equal(out, qft.transform(x, "r2c", axis=1))
    j, k = np.arange(16), np.arange(8)[:, None]
    basis = np.cos(np.pi / 8 * (j + 4.5) * (k + 0.5))
    assert_same(qft.transform(x[0, :16], "mdct", axis=0), basis @ x[0, :16])
    assert_same(qft.transform(x[0, :8], "imdct", axis=0), basis.T @ x[0, :8])
    assert_same(qft.transform(x[0, :8, 0], "dct0"), np.cos(np.pi / 7 * k * k.T) @ x[0, :8, 0])
    with pytest.raises(ValueError, match="power"):
        qft.transform(np.ones(12), "r2c", algorithm="am1")


def test_scipys_own_tests_pass(tmp_path):
    path = os.pathsep.join(filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")]))
    # pytest's own tracebacks would take half the time, for the hundreds of tests that are expected to fail.
    result = subprocess.run([sys.executable, "-m", "pytest", "-q", "-p", "scipy_suite", "-p", "no:cacheprovider",
                             "--tb=native", "--pyargs", "scipy.fft"], cwd=tmp_path, capture_output=True, text=True,
                            env={**os.environ, "PYTHONPATH": path})
    assert result.returncode == 0, result.stdout[-5000:]
