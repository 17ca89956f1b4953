"""Times qft.signal.convolve, set-up included, in turn with each of scipy's methods."""
from functools import partial

import numpy
import scipy
from scipy import signal

import qft
import racing
import tables

SHAPES = [(n, n) for n in (16, 64, 256, 512, 1024, 2048, 4096, 16384, 65536)] + [
    (4096, 64), (48000, 16), (48000, 256), (48000, 4096), (480000, 48000)]
MOST_DIRECT_PRODUCTS = 10**8  # beyond which scipy's direct sums lose by far, and take long


def main() -> None:
    rows = []
    for shape in SHAPES[:3] if racing.QUICK else SHAPES:
        a, b = (numpy.random.default_rng(seed).standard_normal(n, numpy.float32) for seed, n in enumerate(shape))
        rivals: dict[str, racing.Call] = {"fftconvolve": partial(signal.fftconvolve, a, b),
                                          "oaconvolve": partial(signal.oaconvolve, a, b)}
        if a.size * b.size <= MOST_DIRECT_PRODUCTS:
            rivals["direct"] = partial(signal.convolve, a, b, method="direct")
        seconds, ratios = racing.race(partial(qft.signal.convolve, a, b), rivals)
        name = min(ratios, key=ratios.__getitem__)
        rows.append([f"{a.size} by {b.size}", f"{1e6 * seconds:.1f}", f"{ratios[name]:.2f} {name}"])
    print(f"scipy {scipy.__version__}\n")
    tables.print_table(["Lengths", "qft, µs", "scipy's fastest"], rows)


if __name__ == "__main__":
    main()
