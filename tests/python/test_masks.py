"""Masked arrays, through every argument that takes an array: the hidden values must never reach a result."""
import collections
import inspect

import dask
import dask.array as da
import numpy as np
import pytest
import scipy.fft

import qft
import qft.dask

SIGNAL = np.random.default_rng(1).normal(size=(2, 512))


def on_backend(name):
    def call(x):
        with scipy.fft.set_backend(qft.fft):
            return getattr(scipy.fft, name)(x)
    return call


def replacing_with(response):
    convolver = qft.Convolver(SIGNAL)
    convolver.replace(response, 1)
    return convolver.process(SIGNAL)


def row(x):
    """The last row, in whatever form x has."""
    return x[1]


def takes_only_an_array(function):
    required = [p.name for p in inspect.signature(function).parameters.values() if p.default is p.empty]
    return required == ["x"]


FFT_NAMES = [name for name in scipy.fft.__all__ if takes_only_an_array(getattr(scipy.fft, name))]
CONVOLUTIONS = "fftconvolve", "oaconvolve", "correlate"
# Each of these takes an array of SIGNAL's shape.
CALLS = {
    **{f"fft.{name}": getattr(qft.fft, name) for name in FFT_NAMES},
    **{f"backend {name}": on_backend(name) for name in ("rfft", "fftn", "dct")},
    **{name: getattr(qft.signal, name) for name in ("spectrogram", "welch", "stft", "czt", "hilbert")},
    "fht": lambda x: qft.fft.fht(x, 0.1, 0),
    "ifht": lambda x: qft.fft.ifht(x, 0.1, 0),
    "transform": lambda x: qft.transform(x, "r2c"),
    "istft": lambda x: qft.signal.istft(x, window="boxcar"),
    "cross_spectra": lambda x: qft.signal.cross_spectra(x, [(0, 1)]),
    "csd x": lambda x: qft.signal.csd(x, SIGNAL.copy()),
    "csd y": lambda x: qft.signal.csd(SIGNAL.copy(), x),
    "coherence x": lambda x: qft.signal.coherence(x, SIGNAL),
    "coherence y": lambda x: qft.signal.coherence(SIGNAL, x),
    "convolve in1": lambda x: qft.signal.convolve(row(x), [1, 2]),
    "convolve in2": lambda x: qft.signal.convolve([1, 2], row(x)),
    **{f"{name} in1": lambda x, name=name: getattr(qft.signal, name)(x, [[1, 2]]) for name in CONVOLUTIONS},
    **{f"{name} in2": lambda x, name=name: getattr(qft.signal, name)([[1, 2]], x) for name in CONVOLUTIONS},
    "zoom_fft": lambda x: qft.signal.zoom_fft(x, 0.5),
    "resample": lambda x: qft.signal.resample(x, 3),
    "resample's window": lambda x: qft.signal.resample(SIGNAL, 3, axis=1, window=row(x)),
    "a detrending's result": lambda x: qft.signal.welch(SIGNAL, nperseg=512, detrend=lambda frames: x),
    "a spectrum's window": lambda x: qft.signal.welch(SIGNAL, window=row(x)),
    "features": lambda x: qft.features(x, 16000, "kaldi"),
    "clips": lambda x: qft.Features(16000).clips([x[0], x[1]]),
    "the features' window": lambda x: qft.features(SIGNAL, 16000, frame_length=512, window=row(x)),
    "filterbank": lambda x: qft.features(SIGNAL, 16000, fft_length=1022, filterbank=x, log=None),
    "librosa's stft": lambda x: qft.stft(x, n_fft=64),
    "librosa's istft": lambda x: qft.istft(x, n_fft=4),
    "griffinlim": lambda x: qft.griffinlim(x, hop_length=1, n_iter=1, random_state=0),
    "means": lambda x: qft.features(SIGNAL, 16000, bands=512, allow_empty_bands=True, means=row(x)),
    "push": lambda x: qft.Features(16000).stream().push(row(x)),
    "analyze": lambda x: qft.StftStream(64, 2).analyze(x),
    "StftStream.process": lambda x: qft.StftStream(64, 2).process(x),
    "a stream's window": lambda x: qft.StftStream(512, 2, window=row(x)).analyze(SIGNAL),
    "an edit's result": lambda x: qft.StftStream(1022, 2).process(SIGNAL, lambda spectra: x),
    "Convolver": lambda x: qft.Convolver(x).process(SIGNAL),
    "Convolver.process": lambda x: qft.Convolver(SIGNAL).process(x),
    "replace": replacing_with,
    "dask.spectrogram": lambda x: dask.compute(*qft.dask.spectrogram(x), scheduler="sync"),
    "dask.welch": lambda x: dask.compute(*qft.dask.welch(x, nperseg=16), scheduler="sync"),
    "dask.convolve": lambda x: qft.dask.convolve(x, [1, 2]).compute(scheduler="sync"),
    "dask.convolve's filter": lambda x: qft.dask.convolve(SIGNAL, x).compute(scheduler="sync"),
    "dask.features": lambda x: qft.dask.features(x, 16000, "whisper").compute(scheduler="sync"),
}


class Variable:
    """Stands for a variable of a netCDF file, which is no array but gives masked ones."""

    def __init__(self, values):
        self.values, self.shape, self.dtype, self.ndim = values, values.shape, values.dtype, values.ndim

    def __array__(self, dtype=None, copy=None):
        return self.values

    def __getitem__(self, index):
        return self.values[index]


def as_chunks(x):
    """Only the chunk with the masked value is a masked array, and Dask is not told of it."""
    return da.from_array(x, (1, 100)).map_blocks(lambda chunk: chunk if chunk.mask.any() else chunk.data,
                                                 meta=np.empty((0, 0)))


FORMS = {
    "array": lambda x: x,
    "list of rows": list,
    "deque of rows": collections.deque,
    "lists of values": lambda x: [list(values) for values in x],
    "variable": Variable,
    "chunks": as_chunks,
    "list of chunked rows": lambda x: list(as_chunks(x)),
}


def test_all_of_scipys_transforms_are_among_the_calls():
    assert len(FFT_NAMES) == 28


@pytest.mark.parametrize("name", CALLS)
def test_masked_values_are_refused(name):
    x = np.ma.array(SIGNAL, mask=False)
    x[1, 300] = np.ma.masked
    for form in FORMS.values():
        with pytest.raises(ValueError, match=r"masked values.*filled"):
            CALLS[name](form(x))


@pytest.mark.parametrize("name", CALLS)
def test_an_array_with_nothing_masked_is_as_a_plain_one(name):
    expected = CALLS[name](SIGNAL)
    for x in np.ma.array(SIGNAL), np.ma.array(SIGNAL, mask=False), list(np.ma.array(SIGNAL, mask=False)):
        np.testing.assert_equal(CALLS[name](x), expected)


def test_the_backend_does_not_leave_masked_values_to_scipy():
    with pytest.raises(ValueError, match="masked values"):
        on_backend("rfft")(np.ma.masked_less(SIGNAL.astype(np.longdouble), 0))


def test_a_masked_pair_is_refused():
    with pytest.raises(ValueError, match="masked values"):
        qft.signal.cross_spectra(SIGNAL, np.ma.masked_equal([(0, 1)], 1))


@pytest.mark.parametrize("rate", [16000, 8000])
@pytest.mark.parametrize("as_blocks", [lambda x: x, lambda x: [x.data, x], lambda x: [list(x)]])
def test_a_readers_masked_values_are_refused(as_blocks, rate, tmp_path):
    (tmp_path / "a.nc").touch()
    with pytest.raises(RuntimeError, match=r"a\.nc.*masked values"):
        qft.dask.features_of_files([tmp_path / "a.nc"], tmp_path / "out", "whisper",
                                   reader=lambda path: (rate, as_blocks(np.ma.masked_less(SIGNAL, -2))))
