"""Times qft_convolve, set-up included, in turn with each of scipy's methods, and prints the ratios as Markdown."""
import argparse
import ctypes
import os
import statistics
import sys
import timeit
from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy
import scipy
from numpy.typing import NDArray
from scipy import signal

import benchmark

Floats: TypeAlias = NDArray[numpy.float32]
SHAPES = [(n, n) for n in (16, 64, 256, 512, 1024, 2048, 4096, 16384, 65536)] + [
    (4096, 64), (48000, 16), (48000, 256), (48000, 4096), (480000, 48000)]
ROUNDS = 15
if "QFT_QUICK" in os.environ:
    SHAPES, ROUNDS = SHAPES[:3], 1
MOST_DIRECT_PRODUCTS = 10**8  # beyond which scipy's direct sums lose by far, and take long


def convolve(module: ctypes.CDLL, a: Floats, b: Floats) -> Floats:
    out = numpy.empty(a.size + b.size - 1, numpy.float32)
    first = ctypes.c_float.from_buffer  # numpy's own way to a pointer takes longer than a short convolution
    if module.Convolve(first(a), a.size, first(b), b.size, first(out)) != 0:
        sys.exit("qft_convolve failed")
    return out


def race(calls: dict[str, Callable[[], Floats]], exact: NDArray[numpy.float64]) -> dict[str, list[float]]:
    """Each call's seconds in each round."""
    for name, call in calls.items():
        if not numpy.linalg.norm(call() - exact) < 1e-5 * numpy.linalg.norm(exact):
            sys.exit(f"{name} is wrong")
    repeats = {name: int(2e-3 / timeit.timeit(call, number=1)) + 1 for name, call in calls.items()}
    seconds: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(ROUNDS):
        for name, call in calls.items():
            seconds[name].append(timeit.timeit(call, number=repeats[name]) / repeats[name])
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", required=True)
    module = ctypes.CDLL(parser.parse_args().binary)
    floats = ctypes.POINTER(ctypes.c_float)
    module.Convolve.argtypes = [floats, ctypes.c_size_t, floats, ctypes.c_size_t, floats]
    rows = []
    for shape in SHAPES:
        a, b = (numpy.random.default_rng(seed).standard_normal(n, numpy.float32) for seed, n in enumerate(shape))
        calls: dict[str, Callable[[], Floats]] = {
            "qft": partial(convolve, module, a, b),
            "fftconvolve": partial(signal.fftconvolve, a, b),
            "oaconvolve": partial(signal.oaconvolve, a, b)}
        if a.size * b.size <= MOST_DIRECT_PRODUCTS:
            calls["direct"] = partial(signal.convolve, a, b, method="direct")
        seconds = race(calls, signal.fftconvolve(a.astype(float), b.astype(float)))
        ours = seconds.pop("qft")
        ratio, name = min((statistics.median(t / u for t, u in zip(theirs, ours)), name)
                          for name, theirs in seconds.items())
        rows.append([f"{a.size} by {b.size}", f"{1e6 * statistics.median(ours):.1f}", f"{ratio:.2f} {name}"])
    print(f"scipy {scipy.__version__}\n")
    benchmark.print_table(["Lengths", "qft, µs", "scipy's fastest"], rows)


if __name__ == "__main__":
    main()
