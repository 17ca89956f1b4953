"""Fourier transforms of many signals at once.

`qft.fft` stands in for scipy.fft, and `qft.signal` for the spectra of scipy.signal. `qft.stft`, `qft.istft` and
`qft.griffinlim` are librosa's. `qft.dask` is for Dask's arrays.
"""
from . import _core, _variants, fft, signal
from ._cache import clear_cache
from ._features import Features, FeatureStream, features
from ._many_streams import push_to_each
from ._spectra import Spectrum, SpectrumStream, WelchStream
from ._stft import griffinlim, istft, stft
from ._streams import Convolver, StftStream
from ._variants import next_fast_length, transform

__version__ = _core.VERSION
ISA = _core.ISA
"""The name of the instruction set that the library uses on this processor."""
KINDS = tuple(map(str, _variants.KINDS))
ALGORITHMS = tuple(map(str, _variants.ALGORITHMS))
PRESETS = _core.PRESETS

__all__ = ["ALGORITHMS", "ISA", "KINDS", "PRESETS", "Convolver", "FeatureStream", "Features", "Spectrum",
           "SpectrumStream", "StftStream", "WelchStream", "clear_cache", "features", "fft", "griffinlim", "istft",
           "next_fast_length", "push_to_each", "signal", "stft", "transform"]
