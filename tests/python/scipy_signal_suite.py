"""A pytest plugin that puts qft.signal in the place of scipy.signal, for scipy's own tests of its functions."""
import pytest
import scipy.signal
from scipy._lib._array_api import xp_capabilities_table

import qft.signal

# The tests of each module that are run, by the start of their names.
CHOSEN = {
    "test_spectral.py": ("TestWelch", "TestCSD", "TestCoherence", "TestSpectrogram", "TestSTFT"),
    "test_signaltools.py": ("TestConvolve::", "TestFFTConvolve", "TestOAConvolve", "TestAllFreqConvolves",
                            "test_convolve_longdtype_input", "TestCorrelate::", "TestCorrelateReal",
                            "TestCorrelateComplex", "TestHilbert::", "TestResample"),
    "test_czt.py": ("test_",),
}
# The tests that fail. docs/filtering.md gives the reason for each.
FAILURES = {
}

for name in set(qft.signal.__all__) - {"cross_spectra"}:
    ours, theirs = getattr(qft.signal, name), getattr(scipy.signal, name)
    if theirs in xp_capabilities_table:
        xp_capabilities_table[ours] = xp_capabilities_table[theirs]
    setattr(scipy.signal, name, ours)


def pytest_collection_modifyitems(items):
    def name_of(item):
        return item.nodeid.split("::", 1)[1]

    items[:] = [item for item in items if name_of(item).startswith(CHOSEN[item.path.name])]
    for item in items:
        if name_of(item).startswith(tuple(FAILURES)):
            item.add_marker(pytest.mark.xfail(strict=True))
