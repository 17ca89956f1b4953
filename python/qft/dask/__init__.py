"""Spectra, features and convolutions of Dask's arrays, and of lists of files.

They run on whichever scheduler Dask is set to use.
"""
try:
    import dask.array  # noqa: F401
except ImportError as error:
    raise ImportError("qft.dask needs Dask; install qft-fft with its extra, as in: pip install '.[dask]'") from error

from ._chunks import spectrogram, welch
from ._features import features
from ._files import features_of_files
from ._filtering import convolve

__all__ = ["convolve", "features", "features_of_files", "spectrogram", "welch"]
