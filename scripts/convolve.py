"""Times qft.signal's convolutions, chirp-z transforms, analytic signals and resampling, in turn with scipy's.

qft's cache is emptied before each of its calls, so that its set-up counts. scipy keeps the tables of its FFTs.
"""
import statistics
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy
import scipy
import torch
import torchaudio
from numpy.typing import NDArray
from scipy import signal

import qft
import racing
import tables

Shape = tuple[int, ...]

PAIRS = [(n, n) for n in (16, 64, 256, 512, 1024, 2048, 4096, 16384, 65536)] + [
    (4096, 64), (48000, 16), (48000, 256), (48000, 4096), (480000, 48000)]
BATCHES = [(16, 1000), (512, 1000), (64, 16000), (16, 100000), (512, 100000)]
TAPS = [32, 257, 1024, 4096]
# The shapes of the two arrays, and the axes.
OTHER_SHAPES: list[tuple[Shape, Shape, Shape]] = [
    ((16000, 64), (257, 1), (0,)), ((100000, 2), (257, 1), (0,)), ((8, 1, 16000), (1, 8, 16000), (2,)),
    ((1024, 1024), (3, 3), (0, 1)), ((1024, 1024), (31, 31), (0, 1)), ((1024, 1024), (512, 512), (0, 1)),
    ((64, 64, 64), (7, 7, 7), (0, 1, 2)), ((100000, 32), (100000, 32), (1,)), ((100000, 8), (1, 3), (1,))]
TRANSFORMED_BATCHES = [(512, 1000), (64, 10007), (64, 16000), (64, 44100), (16, 100000)]
# Beyond these, scipy's direct sums lose by far, and take long.
MOST_DIRECT_PRODUCTS = 10**8
MOST_DIRECT_TAPS = 64
ROUNDS = min(racing.ROUNDS, 9)


def some(cases: list[Any]) -> list[Any]:
    return cases[:1] if racing.QUICK else cases


def noise(shape: int | Shape, dtype: str, seed: int = 0) -> NDArray[Any]:
    rng = numpy.random.default_rng(seed)
    values = rng.standard_normal(shape, numpy.float32).astype(dtype)
    return values + 1j * noise(shape, dtype.lower(), seed + 2) if dtype.isupper() else values


def afresh(function: Callable[..., Any], *arguments: Any, **options: Any) -> racing.Call:
    def call() -> Any:
        qft.clear_cache()
        return function(*arguments, **options)

    return call


def by_fft(x: NDArray[Any], h: NDArray[Any], axes: Shape) -> dict[str, racing.Call]:
    return {name: partial(getattr(signal, name), x, h, axes=axes) for name in ("fftconvolve", "oaconvolve")}


def time_pairs() -> None:
    rows = []
    for shape in some(PAIRS):
        a, b = (noise(n, "f", seed) for seed, n in enumerate(shape))
        rivals = by_fft(a, b, (0,))
        if a.size * b.size <= MOST_DIRECT_PRODUCTS:
            rivals["direct"] = partial(signal.convolve, a, b, method="direct")
        first = min(racing.race(afresh(qft.signal.convolve, a, b), rivals)[1].values())
        seconds, ratios = racing.race(partial(qft.signal.convolve, a, b), rivals)
        name = min(ratios, key=ratios.__getitem__)
        rows.append([f"{a.size} by {b.size}", f"{1e6 * seconds:.1f}", f"{ratios[name]:.2f} {name}", f"{first:.2f}"])
    tables.print_table(["One pair", "qft, µs, with a cached plan", "scipy's fastest", "The same, with set-up"], rows)


def race_batch(x: NDArray[Any], h: NDArray[Any]) -> dict[str, float]:
    """Returns the ratio of scipy's fastest method, and for real values that of torchaudio."""
    rivals = by_fft(x, h, (1,))
    if h.shape[1] <= MOST_DIRECT_TAPS:
        pairs = list(zip(x, numpy.broadcast_to(h, (len(x), h.shape[1]))))
        rivals["direct"] = lambda: [signal.convolve(a, b, method="direct") for a, b in pairs]
    if x.dtype.kind == "f":
        rivals["torchaudio"] = partial(torchaudio.functional.fftconvolve, torch.from_numpy(x), torch.from_numpy(h))
    ratios = racing.race(afresh(qft.signal.fftconvolve, x, h, axes=1), rivals, rounds=ROUNDS)[1]
    of_torchaudio = {"torchaudio": ratios.pop("torchaudio")} if "torchaudio" in ratios else {}
    return {"scipy": min(ratios.values())} | of_torchaudio


def mean_and_least(ratios: list[float]) -> str:
    return f"{statistics.geometric_mean(ratios):.2f} / {min(ratios):.2f}" if ratios else ""


def time_batches(dtype: str, shares_filter: bool) -> None:
    rows, every = [], []
    for count, length in some(BATCHES if dtype == "f" else BATCHES[:-1]):
        x = noise((count, length), dtype)
        results = [race_batch(x, noise((1 if shares_filter else count, taps), dtype, 1)) for taps in TAPS]
        every += results
        rows.append([f"{count} of {length}", *(", ".join(f"{r:.1f}" for r in result.values()) for result in results)])
    print(f"{numpy.dtype(dtype)}, with {'one filter' if shares_filter else 'a filter for each row'}:",
          *(f"{name} {mean_and_least([result[name] for result in every])}" for name in every[0]), "\n")
    tables.print_table(["Rows", *(f"{taps} taps" for taps in TAPS)], rows)


def time_other_shapes() -> None:
    rows = []
    for shape, filter_shape, axes in some(OTHER_SHAPES):
        x, h = noise(shape, "f"), noise(filter_shape, "f", 1)
        ratios = racing.race(afresh(qft.signal.fftconvolve, x, h, axes=axes), by_fft(x, h, axes), rounds=ROUNDS)[1]
        rows.append([f"{shape} by {filter_shape}", str(axes), f"{min(ratios.values()):.2f}"])
    tables.print_table(["Shapes", "Axes", "scipy's fastest"], rows)


def race_transform(call: Callable[[Any, NDArray[Any]], Any], x: NDArray[Any], sets_up: bool) -> float:
    ours: racing.Call = partial(call, qft.signal, x)
    if sets_up:
        ours = afresh(ours)
    return racing.race(ours, {"scipy": partial(call, signal, x)}, rounds=ROUNDS)[1]["scipy"]


def time_transforms() -> None:
    calls: dict[str, Callable[[Any, NDArray[Any]], Any]] = {
        "czt": lambda module, x: module.czt(x),
        "zoom_fft to a quarter of the points": lambda module, x: module.zoom_fft(x, [0.1, 0.2], x.shape[1] // 4),
        "hilbert": lambda module, x: module.hilbert(x),
        "resample to a half": lambda module, x: module.resample(x, x.shape[1] // 2, axis=1),
        "resample to 160 / 147": lambda module, x: module.resample(x, x.shape[1] * 160 // 147, axis=1)}
    rows = []
    for name, call in calls.items():
        cells = []
        for dtype in "fd":
            batches = [noise(shape, dtype) for shape in some(TRANSFORMED_BATCHES)]
            for sets_up in False, True:
                cells.append(mean_and_least([race_transform(call, x, sets_up) for x in batches]))
        rows.append([name, *cells])
    tables.print_table(["Function", "float32, with a cached plan", "With set-up", "float64", "With set-up"], rows)


def main() -> None:
    print(f"scipy {scipy.__version__}, torchaudio {torchaudio.__version__}\n")
    time_pairs()
    for dtype in "fdF":
        for shares_filter in True, False:
            time_batches(dtype, shares_filter)
    time_other_shapes()
    time_transforms()


if __name__ == "__main__":
    main()
