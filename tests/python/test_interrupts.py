"""Ctrl-C during long calls. The tests judge by how much of its input a call has read, and never by the time."""
import contextlib
import ctypes
import mmap
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from compare import noise

import qft


class WatchedZeros:
    """Zeros in memory that the system has not yet mapped, so that it can tell which pages have been read."""

    def __init__(self, values):
        memory = mmap.mmap(-1, 4 * values, mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS)
        self.array = np.frombuffer(memory, np.float32)

    def share_read(self):
        pages = np.zeros(self.array.nbytes // mmap.PAGESIZE, np.uint8)
        status = ctypes.CDLL(None).mincore(ctypes.c_void_p(self.array.ctypes.data), ctypes.c_size_t(self.array.nbytes),
                                           ctypes.c_void_p(pages.ctypes.data))
        assert status == 0
        return np.mean(pages & 1)


@contextlib.contextmanager
def ctrl_c_once(has_begun):
    """Raises KeyboardInterrupt from a signal's handler, at the first chance that it gets once has_begun() is true."""
    def handler(number, frame):
        if has_begun():
            signal.signal(signal.SIGALRM, signal.SIG_IGN)
            raise KeyboardInterrupt
        signal.setitimer(signal.ITIMER_REAL, 0.002)

    previous = signal.signal(signal.SIGALRM, handler)
    signal.setitimer(signal.ITIMER_REAL, 0.002)
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)


def wait_for_helpers():
    for thread in threading.enumerate():
        if thread.name == "qft":
            thread.join()


# Each of these takes one row of float32, whose length is a power of two.
DIVISIBLE_CALLS = {
    "rows": lambda x: qft.fft.rfft(x.reshape(-1, 1024)),
    "rows on threads": lambda x: qft.fft.rfft(x.reshape(-1, 1024), workers=2),
    "rows in place": lambda x: qft.fft.fft(x.view(np.complex64).reshape(-1, 512), overwrite_x=True),
    "rows of a prime length": lambda x: qft.fft.dct(x.reshape(-1, 1024), n=1021),
    "a named algorithm": lambda x: qft.transform(x.reshape(-1, 256), "r2c", algorithm="am3"),
    "columns": lambda x: qft.fft.rfft(x.reshape(32, -1), axis=0),
    "a middle axis": lambda x: qft.fft.rfft(x.reshape(-1, 256, 64), axis=1),
    "images": lambda x: qft.fft.rfft2(x.reshape(-1, 128, 128)),
    "one image": lambda x: qft.fft.rfft2(x.reshape(-1, 8192)),
    "spectrogram": lambda x: qft.signal.spectrogram(x)[2],
    "stft": lambda x: qft.signal.stft(x.reshape(16, -1), noverlap=0)[2],
    "istft": lambda x: qft.signal.istft(x.view(np.complex64).reshape(-1, 64, 128), time_axis=1, freq_axis=2)[1],
    "welch": lambda x: qft.signal.welch(x)[1],
    "welch of channels": lambda x: qft.signal.welch(x.reshape(-1, 16384))[1],
    "median": lambda x: qft.signal.welch(x.reshape(64, -1), average="median")[1],
    "cross_spectra": lambda x: qft.signal.cross_spectra(x.reshape(2, -1), [(0, 1)])[1:],
    "convolve": lambda x: qft.signal.convolve(x, np.ones(2000, np.float32)),
    "fftconvolve of rows": lambda x: qft.signal.fftconvolve(x.reshape(-1, 4096), np.ones((1, 99), np.float32), axes=1),
    "fftconvolve of another type": lambda x: qft.signal.fftconvolve(x, np.ones(99)),
    "correlate of an image": lambda x: qft.signal.correlate(x.reshape(-1, 1024), np.ones((9, 9), np.float32)),
    "czt": lambda x: qft.signal.czt(x.view(np.float64).reshape(-1, 1024), 100),
    "hilbert": lambda x: qft.signal.hilbert(x.reshape(-1, 1024)),
    "resample": lambda x: qft.signal.resample(x.reshape(-1, 1024), 1000, axis=1),
    "features": lambda x: qft.features(x, 16000, "kaldi"),
    "features with a range": lambda x: qft.features(x, 16000, "librosa-mfcc"),
    "normalised features": lambda x: qft.features(x, 16000, "parakeet"),
    "features of rows": lambda x: qft.features(x.reshape(-1, 16384), 16000, "whisper"),
    "clips": lambda x: qft.Features(16000, "whisper").clips(x.reshape(-1, 65536))[0],
}


@pytest.mark.parametrize("name", DIVISIBLE_CALLS)
def test_ctrl_c_stops_the_work(name):
    zeros = WatchedZeros(1 << 28)
    with ctrl_c_once(lambda: zeros.share_read() > 0):
        DIVISIBLE_CALLS[name](zeros.array)
    wait_for_helpers()
    assert zeros.share_read() < 0.5


@pytest.mark.parametrize("name", DIVISIBLE_CALLS)
def test_dividing_a_call_changes_no_bit(name, rng, monkeypatch):
    x = noise(rng, 1 << 20, np.float32) * np.geomspace(1e-5, 1, 1 << 20, dtype=np.float32)  # so that a range cuts
    qft.clear_cache()
    whole = DIVISIBLE_CALLS[name](x.copy())
    qft.clear_cache()
    for constant, value in dict(LONG_WORK=1, TASK_WORK=1 << 16, WORK_PER_SCRATCH=1).items():
        monkeypatch.setattr(qft._long_calls, constant, value)
    divided = DIVISIBLE_CALLS[name](x.copy())
    qft.clear_cache()
    np.testing.assert_equal(divided, whole)


@pytest.mark.parametrize("call", [
    lambda x: qft.signal.convolve(x, np.ones(1 << 21, np.float32)),
    lambda x: qft.signal.istft(x.view(np.complex64).reshape(-1, 128), time_axis=0, freq_axis=1, noverlap=222)])
def test_ctrl_c_does_not_wait_for_work_that_cannot_be_divided(call):
    zeros, shares = WatchedZeros(1 << 25), []

    def has_begun():
        shares.append(zeros.share_read())
        return shares[-1] > 0

    with ctrl_c_once(has_begun):
        call(zeros.array)
    wait_for_helpers()
    assert shares[-1] < 1


def test_an_array_is_not_overwritten_after_the_interruption(monkeypatch):
    monkeypatch.setattr(qft._long_calls, "GRACE_SECONDS", 0)
    zeros = WatchedZeros(1 << 28)
    with ctrl_c_once(lambda: zeros.share_read() > 0):
        qft.fft.fft(zeros.array.view(np.complex64).reshape(-1, 1 << 18), overwrite_x=True)
    share = zeros.share_read()
    wait_for_helpers()
    assert zeros.share_read() == share < 0.5


def test_a_long_calls_error_reaches_the_caller():
    with pytest.raises(ValueError, match="too little weight"):
        qft.signal.istft(WatchedZeros(1 << 25).array.view(np.complex64).reshape(-1, 128), time_axis=0, freq_axis=1,
                         boundary=False)


def test_a_program_can_end_while_its_interrupted_work_does():
    """The object's __del__ holds the interpreter in its last stage until the helper has asked for the lock."""
    code = """
import os, signal, time, numpy, qft
qft._long_calls.GRACE_SECONDS = 0

class Lingerer:
    def __del__(self, sleep=time.sleep, spent=time.process_time):
        before = -1
        while spent() - before > 0.002:
            before = spent()
            sleep(0.2)

def convolve(*arguments, real=qft._core.ArrayConvolution.execute):
    os.kill(os.getpid(), signal.SIGINT)
    real(*arguments)

qft._core.ArrayConvolution.execute, time.lingerer = convolve, Lingerer()
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    qft.signal.convolve(numpy.zeros(1 << 24), numpy.ones(1 << 20))
except KeyboardInterrupt:
    print("interrupted")
"""
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)
    assert (result.returncode, result.stdout, result.stderr) == (0, "interrupted\n", "")


# Each of these makes a stream, and returns the method that takes its blocks and the axis of time in their results.
STREAMS = {
    "features": lambda: (qft.Features(16000, "kaldi", hop=16).stream().push, 0),
    "features with bands first": lambda: (qft.Features(16000, "kaldi", hop=16, layout="bands_first").stream().push, 1),
    "convolver": lambda: (qft.Convolver(np.cos(np.arange(3000))).process, 0),
}


@pytest.mark.parametrize("name", STREAMS)
def test_an_interrupted_stream_is_reset(name, rng):
    x, zeros = noise(rng, 1001, np.float32), WatchedZeros(1 << 26)
    take, _ = STREAMS[name]()
    first = take(x)
    with ctrl_c_once(lambda: zeros.share_read() > 0):
        take(zeros.array)
    assert zeros.share_read() < 0.5
    assert np.array_equal(take(x), first)


def test_an_interrupted_stft_stream_is_reset(rng):
    x, stream, edits = noise(rng, 1001, np.float32), qft.StftStream(256), []
    first = stream.process(x)
    with ctrl_c_once(lambda: edits):
        stream.process(np.ones(64 << 18, np.float32), lambda spectra: edits.append(None))
    assert len(edits) < 1 << 17
    assert np.array_equal(stream.process(x), first)


@pytest.mark.parametrize("make", [*STREAMS.values(), lambda: (qft.StftStream(4096, hop=256).process, 0)])
def test_a_long_block_gives_the_bits_of_short_ones(make, rng):
    x = noise(rng, 1_200_000, np.float32)
    (take_whole, axis), (take_part, _) = make(), make()
    assert np.array_equal(take_whole(x), np.concatenate([take_part(part) for part in np.split(x, 100)], axis))
