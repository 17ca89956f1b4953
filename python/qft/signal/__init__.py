"""Spectra, convolution and resampling, with the arguments and results of the functions of these names in scipy.signal.

The spectra share these arguments, and every function takes `workers`:

fs
    The sample rate.
window
    A name, a name with its parameter such as ("kaiser", 8.6), or the values.
nperseg, noverlap, nfft
    The samples in a frame, which are 256 by default; the samples that a frame shares with the next one; and the length
    to which zeros extend a frame before its transform.
detrend
    "constant", "linear", False, or a function that takes frames and returns them changed.
return_onesided
    Whether to give only the bins up to Nyquist. Complex signals always give all.
scaling
    "density" gives powers per hertz, and "spectrum" the mean squares of tones.
workers
    The most threads that the call may use. -1 allows one for each core.
"""
from ._convolution import convolve, correlate, fftconvolve, oaconvolve
from ._spectra import coherence, cross_spectra, csd, istft, spectrogram, stft, welch
from ._transforms import czt, hilbert, resample, zoom_fft

__all__ = ["coherence", "convolve", "correlate", "cross_spectra", "csd", "czt", "fftconvolve", "hilbert", "istft",
           "oaconvolve", "resample", "spectrogram", "stft", "welch", "zoom_fft"]
