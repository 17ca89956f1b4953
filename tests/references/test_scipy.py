"""The library's I/Q spectra, medians and cross spectra, against scipy."""
import itertools
import unittest

import numpy as np
import scipy.signal
from library import Spectrum

RATE = 48000
COMPLEX, POWER = 0, 2
SCALINGS = {"spectrum": 2, "density": 3}
DETRENDS = {False: 0, "constant": 1, "linear": 2}


def cases():
    """Our options, and scipy's."""
    lengths = [(256, 256), (101, 101), (100, 135)]
    for (n, fft_length), scaling, detrend in itertools.product(lengths, SCALINGS, DETRENDS):
        yield (dict(n=n, hop=40, fft_length=fft_length, scaling=SCALINGS[scaling], detrend=DETRENDS[detrend],
                    sample_rate=RATE),
               dict(fs=RATE, window="hann", nperseg=n, noverlap=n - 40, nfft=fft_length, scaling=scaling,
                    detrend=detrend))


def channels(kind):
    """Noise on a slope, its echo in more noise, and other noise."""
    rng = np.random.default_rng(1)
    x = rng.normal(size=(3, 9001 * (2 if kind is complex else 1))).view(kind)
    x[0] += np.linspace(0, 2, x.shape[1]) * (1 - 2j if kind is complex else 1)
    x[1] = 0.3 * x[1] + scipy.signal.lfilter([0, 1, 0.5], 1, x[0])
    return x


class Scipy(unittest.TestCase):
    def assert_close(self, actual, expected):
        np.testing.assert_allclose(actual, expected, rtol=1e-11, atol=1e-13 * np.abs(expected).max())

    def test_two_sided_spectrograms_and_averages(self):
        x = channels(complex)
        for (ours, theirs), centred in itertools.product(cases(), (False, True)):
            with self.subTest(theirs, centred=centred):
                order = (lambda a: np.fft.fftshift(a, -1)) if centred else np.asarray
                spectrum = Spectrum(x, kind=POWER, centred=centred, **ours)
                frequencies, _, powers = scipy.signal.spectrogram(x, return_onesided=False, **theirs)
                self.assert_close(spectrum.frequencies, order(frequencies))
                self.assert_close(spectrum.frames(), order(powers.swapaxes(1, 2)))
                for average in "mean", "median":
                    expected = scipy.signal.welch(x, return_onesided=False, average=average, **theirs)[1]
                    self.assert_close(spectrum.welch(average), order(expected))

    def test_the_bytes_of_a_radio(self):
        pairs = np.random.default_rng(2).integers(0, 256, (1, 5000, 2), np.uint8)
        ours, theirs = next(cases())
        expected = scipy.signal.welch(((pairs - 127.5) / 128).view(complex)[..., 0], return_onesided=False, **theirs)
        self.assert_close(Spectrum(pairs, kind=POWER, **ours).welch("mean"), expected[1])

    def test_the_median_of_odd_and_even_numbers_of_frames(self):
        for (ours, theirs), length in itertools.product(cases(), (9000, 8960, 300)):
            with self.subTest(theirs, length=length):
                x = channels(float)[:, :length]
                expected = scipy.signal.welch(x, average="median", **theirs)[1]
                self.assert_close(Spectrum(x, kind=POWER, **ours).welch("median"), expected)

    def test_cross_spectra_coherence_and_transfer_functions(self):
        pairs = [(0, 1), (1, 0), (2, 1), (0, 0)]
        for (ours, theirs), kind in itertools.product(cases(), (float, complex)):
            with self.subTest(theirs, kind=kind):
                signals = channels(kind)
                x, y = signals[np.transpose(pairs)]
                cross, coherence, transfer = Spectrum(signals, kind=COMPLEX, **ours).cross(pairs)
                sides = dict(return_onesided=kind is float)
                expected = scipy.signal.csd(x, y, **sides, **theirs)[1]
                self.assert_close(cross, expected)
                self.assert_close(transfer, expected / scipy.signal.welch(x, **sides, **theirs)[1])
                if kind is float:
                    unscaled = {key: value for key, value in theirs.items() if key != "scaling"}
                    self.assert_close(coherence, scipy.signal.coherence(x, y, **unscaled)[1])
