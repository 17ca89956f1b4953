"""Times qft.fft, qft.signal and qft.dask. pyFFTW, mkl_fft and ducc0 take part if they are installed."""
import contextlib
import shutil
import statistics
import tempfile
import timeit
from functools import partial
from pathlib import Path
from typing import Any

import distributed
import librosa
import numpy
import scipy.fft
import scipy.signal
import soundfile

import qft
import qft.dask
import racing
import tables

LENGTHS = [64] if racing.QUICK else [64 << i for i in range(7)]
LONG_LENGTHS = {
    "Even, with factors up to 7": [1 << 20, 1_200_000, 2_646_000, 1 << 22, 1 << 24],
    "Even, with larger factors": [131 << 13, 11 << 17, 1_430_000, 2_000_006, 2_124_694],
    "Primes": [1_000_003, 1_048_583, 3_000_017],
    "Odd, with a factor over 127": [1_000_001, 1_022_117, 1_234_567],
    "Odd, with factors up to 7": [3 ** 13, 5 ** 9, 1_058_841, 1_366_875],
    "Odd, with factors from 11 to 127": [1_002_001, 1_021_875, 1_062_347, 127 ** 3],
}
RATE = 16000
SPEECH = Path("/usr/share/pocketsphinx/test/data/librivox")


def rivals(x: Any, inverse: bool) -> dict[str, racing.Call]:
    """The call of each installed rival on x. pyFFTW and ducc0 reuse their output, and pyFFTW has an aligned input."""
    import torch

    name = "irfft" if inverse else "rfft"
    out, tensor = getattr(scipy.fft, name)(x), torch.from_numpy(x)
    calls: dict[str, racing.Call] = {"scipy": partial(getattr(scipy.fft, name), x),
                                     "torch": partial(getattr(torch.fft, name), tensor)}
    with contextlib.suppress(ImportError):
        import pyfftw.builders
        plan = getattr(pyfftw.builders, name)(x.copy(), planner_effort="FFTW_MEASURE", threads=1)
        plan.input_array[...] = x

        def execute() -> Any:
            plan.execute()
            return plan.output_array

        calls["pyFFTW"] = plan if inverse else execute
    with contextlib.suppress(ImportError):
        import mkl_fft
        calls["mkl_fft"] = partial(getattr(mkl_fft, name), x)
    with contextlib.suppress(ImportError):
        import ducc0
        calls["ducc0"] = (partial(ducc0.fft.c2r, x, (-1,), out.shape[-1], False, 2, out) if inverse
                          else partial(ducc0.fft.r2c, x, (-1,), out=out))
    return calls


def our_call(name: str, x: Any) -> racing.Call:
    """The function of that name on x, or for "Plan" an rfft by a kept plan, into an array that is reused."""
    if name != "Plan":
        return partial(getattr(qft.fft, name), x)
    plan = qft.fft.Plan("rfft", x.shape, x.dtype)
    return partial(plan, x, plan(x))


def transforms() -> None:
    """Times rfft and irfft on batches of a number of values, or with 0 on one array."""
    rows = []
    for values, name in (1 << 14, "rfft"), (1 << 18, "rfft"), (1 << 18, "irfft"), (0, "rfft"), (0, "Plan"):
        races = []
        for n in LENGTHS:
            shape = (max(values // n, 16), n) if values else (n,)
            x = numpy.random.default_rng(n).standard_normal(shape, numpy.float32)
            if name == "irfft":
                x = scipy.fft.rfft(x)
            _, ratios = racing.race(our_call(name, x), rivals(x, inverse=name == "irfft"))
            races.append(ratios)
        columns = [[race[rival] for race in races] for rival in races[0]]
        columns.append([min(race.values()) for race in races])
        rows.append([f"{name}, {values or 'one array'}",
                     *(f"{statistics.geometric_mean(column):.2f} / {min(column):.2f}" for column in columns)])
    tables.print_table(["Values a call", *races[0], "The fastest"], rows)


def long_signals() -> None:
    """Times the rfft of one long signal in double, beside scipy's."""
    rows = []
    for family, lengths in LONG_LENGTHS.items():
        signals = (numpy.random.default_rng(n).standard_normal(n) for n in ([1000] if racing.QUICK else lengths))
        ratios = [racing.race(partial(qft.fft.rfft, x), {"scipy": partial(scipy.fft.rfft, x)}, rounds=5)[1]["scipy"]
                  for x in signals]
        rows.append([family, ", ".join(f"{ratio:.2f} at {n}" for n, ratio in zip(lengths, ratios))])
    tables.print_table(["Lengths", "scipy's time over qft's"], rows)


def jobs(x: Any) -> None:
    """Times three whole jobs: by qft's own function, by the other program, and by that with qft as scipy's backend."""

    def on_backend(call: racing.Call) -> Any:
        with scipy.fft.set_backend(qft.fft):
            return call()

    short_time = scipy.signal.ShortTimeFFT(scipy.signal.get_window("hann", 512), 128, RATE, phase_shift=None,
                                           scale_to="magnitude")
    races: dict[str, tuple[racing.Call, racing.Call]] = {
        "scipy.signal.welch": (lambda: qft.signal.welch(x, RATE, nperseg=1024)[1],
                               lambda: scipy.signal.welch(x, RATE, nperseg=1024)[1]),
        "ShortTimeFFT.stft": (lambda: qft.signal.stft(x, RATE, nperseg=512, noverlap=384)[2],
                              lambda: short_time.stft(x, 0, len(x) // 128 + 1)),
        "librosa's log-mel": (lambda: qft.features(x, RATE, "librosa", log="db", floor=1e-10, range=80).T,
                              lambda: librosa.power_to_db(librosa.feature.melspectrogram(y=x, sr=RATE)))}
    rows = []
    for name, (ours, theirs) in races.items():
        seconds, ratios = racing.race(ours, {"alone": theirs, "backend": partial(on_backend, theirs)}, 1e-4)
        rows.append([name, f"{1e3 * seconds:.2f}", f"{ratios['alone']:.1f}",
                     f"{ratios['alone'] / ratios['backend']:.2f}"])
    tables.print_table(["30 s of speech", "qft, ms", "Ratio", "Its gain from the backend"], rows)


def cluster(x: Any) -> None:
    """Whisper's features of FLAC files of a minute, on each of two clusters in turn."""
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        files = [Path(folder, f"{i}.flac") for i in range(2 if racing.QUICK else 120)]
        for file in files:
            soundfile.write(file, numpy.tile(x, 2), RATE)
        clients = [stack.enter_context(distributed.Client(n_workers=n, threads_per_worker=1, host="127.0.0.1",
                                                          dashboard_address="127.0.0.1:0")) for n in (1, 2)]

        def seconds(client: Any) -> float:
            shutil.rmtree(Path(folder, "out"), ignore_errors=True)
            with client.as_current():
                return timeit.timeit(lambda: qft.dask.features_of_files(files, f"{folder}/out", "whisper"), number=1)

        rounds = [list(map(seconds, clients)) for _ in range(racing.ROUNDS // 4 + 1)]
        decoding = min(timeit.repeat(partial(soundfile.read, files[0], dtype="float32"), number=1))
    hours_a_second = len(files) / 60 / statistics.median(one for one, _ in rounds)
    gain_of_two = statistics.median(one / two for one, two in rounds)
    tables.print_table(["Hours a second on one worker", "The gain of two", "Hours a second of decoding alone"],
                       [[f"{hours_a_second:.2f}", f"{gain_of_two:.2f}", f"{1 / 60 / decoding:.2f}"]])


def main() -> None:
    speech = numpy.concatenate([soundfile.read(path, dtype="float32")[0] for path in sorted(SPEECH.glob("*.wav"))])
    speech = numpy.resize(speech, 30 * RATE)
    transforms()
    long_signals()
    jobs(speech)
    cluster(speech)


if __name__ == "__main__":
    main()
