"""Threads, forks, memory, and the documentation's code."""
import concurrent.futures
import ctypes
import doctest
import importlib
import multiprocessing
import os
import pickle
import pkgutil
import re
import subprocess
import sys
import threading
from pathlib import Path

import dask.array
import numpy as np
import pytest
import scipy.fft
from compare import assert_same, noise

import qft
import qft.dask

ROOT = Path(__file__).resolve().parents[2]


def test_threads_share_the_cache_while_it_turns_over(rng):
    x = noise(rng, (3, 700))
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        lengths = [1 + i * 7 % 600 for i in range(2000)]
        for n, out in zip(lengths, pool.map(lambda n: qft.fft.rfft(x, n), lengths)):
            assert_same(out, scipy.fft.rfft(x, n))


def test_other_threads_run_during_a_call(rng):
    x, ran = noise(rng, (256, 8192)), []
    calls = qft.fft.rfft, qft.fft.rfft2, qft.signal.welch, qft.Features(16000), qft.Convolver(x[:, :99],
                                                                                              dtype=float).process
    interval = sys.getswitchinterval()
    for call in calls:
        call(x)
        gate = threading.Lock()
        gate.acquire()
        thread = threading.Thread(target=lambda gate=gate: (gate.acquire(), ran.append(True)))
        sys.setswitchinterval(1000)  # so that only a call can hand over
        try:
            thread.start()
            gate.release()
            assert any(call(x) is not None and ran for _ in range(100))
        finally:
            sys.setswitchinterval(interval)
            thread.join()
        ran.clear()


@pytest.mark.filterwarnings("ignore:.*fork")
def test_workers_change_no_bit_even_in_a_forked_child(rng):
    x = noise(rng, (1024, 1024), np.float32)
    expected = qft.fft.rfft2(x)
    assert np.array_equal(qft.fft.rfft2(x, workers=3), expected)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.apply_async(qft.fft.rfft2, [x], dict(workers=2)).get(60), expected)
    assert pickle.loads(pickle.dumps(qft.fft.dct)) is qft.fft.dct


@pytest.mark.parametrize("modules", ["qft, torch", "torch, qft"])
def test_beside_torch(modules):
    code = f"""import {modules}, numpy
x = torch.ones(1024, 1024)
assert (x @ x)[0, 0] == qft.fft.rfft(x, workers=2)[-1, 0] == (x @ x)[0, 0] == 1024"""
    subprocess.run([sys.executable, "-c", code], check=True, timeout=120)


def heap_bytes():
    class Counts(ctypes.Structure):
        _fields_ = [("fields", ctypes.c_size_t * 10)]

    count = ctypes.CFUNCTYPE(Counts)(("mallinfo2", ctypes.CDLL("libc.so.6")))().fields
    return count[4] + count[7]  # mapped, and in use


@pytest.mark.parametrize("call, lengths", [
    (qft.fft.fft, range(262147, 262190, 2)), (qft.fft.dst, range(131101, 131180, 2)),
    (lambda x: qft.fft.dct(x, 4), [n << 17 for n in (3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 15, 16)])])
def test_the_cache_keeps_to_its_bound(call, lengths):
    qft.clear_cache()
    before = heap_bytes()
    for n in lengths:
        call(np.zeros(n))
        assert heap_bytes() - before < 256 << 20
    assert heap_bytes() - before > 1 << 20
    qft.clear_cache()
    assert heap_bytes() - before < 1 << 20


@pytest.mark.parametrize("call, n", [
    (qft.fft.rfft, 1 << 20), (qft.fft.irfft, 3 ** 12 + 1), (qft.fft.fft, 300007), (qft.fft.rfft, 7 ** 7),
    (qft.fft.fft, 11 ** 5), (qft.fft.dct, 1 << 20), (lambda x: qft.fft.fft2(x.reshape(2, -1)), 1 << 20),
    (lambda x: qft.signal.welch(x, nperseg=len(x)), 1 << 19),
    (lambda x: qft.signal.istft(np.zeros((len(x) // 2 + 1, 3), complex)), 1 << 18),
    (lambda x: qft.features(x, 16000, frame_length=len(x), hop=len(x), bands=40), 1 << 18)])
def test_the_cache_counts_the_real_bytes(call, n):
    qft.clear_cache()
    before = heap_bytes()
    call(np.zeros(n))
    held = heap_bytes() - before
    counted = sum(qft._cache._ordinary.values())
    assert held <= counted < 1.5 * held


def test_the_two_newest_large_plans_are_kept_whatever_their_size():
    qft.clear_cache()
    before = heap_bytes()
    x = np.zeros(6_000_011)  # a prime, whose plan is larger than the whole cache
    held = []
    for call in qft.fft.rfft, qft.fft.fft, qft.fft.rfft, qft.fft.ifft:
        call(x)
        held.append(heap_bytes() - before - x.nbytes)
    assert held[0] > 256 << 20
    assert [round(size / held[0]) for size in held] == [1, 2, 2, 2]
    qft.clear_cache()
    assert heap_bytes() - before - x.nbytes < 1 << 20


def test_the_docstrings():
    attempted = 0
    for found in pkgutil.walk_packages(qft.__path__, "qft."):
        result = doctest.testmod(importlib.import_module(found.name),
                                 globs=dict(np=np, qft=qft, fft=qft.fft, da=dask.array))
        assert result.failed == 0
        attempted += result.attempted
    assert attempted > 60


def code_of(page):
    code = "\n".join(re.findall(r"(?ms)^```python\n(.*?)^```", (ROOT / page).read_text()))
    assert "qft" in code
    return code


def test_the_recipes_with_librosa_0_10():
    """The page's call of librosa must reach qft's FFT, which leaves a plan in the cache."""
    first_recipe_end = "sr=22050)\n"
    check = "assert librosa.__version__.startswith('0.10') and qft._cache.entries\n"
    code = code_of("docs/recipes.md").replace(first_recipe_end, first_recipe_end + check, 1)
    assert check in code
    subprocess.run([sys.executable, "-c", code], env=os.environ | {"PYTHONPATH": os.environ["QFT_OLD_LIBROSA"]},
                   check=True)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/features.md", "docs/filtering.md"])
def test_the_pages(page, tmp_path):
    code = code_of(page)
    (tmp_path / "whisper-tiny").mkdir()
    (tmp_path / "whisper-tiny/preprocessor_config.json").write_text(
        '{"feature_extractor_type": "WhisperFeatureExtractor"}')
    (tmp_path / "recordings").symlink_to("/usr/share/pocketsphinx/test/data/librivox")
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
