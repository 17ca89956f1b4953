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
# Those among them that call none of qft's functions, by a part of their names.
OF_OTHER_FUNCTIONS = ("poly", "mutable_window", "output_float32", "output_match_dtype", "czt_points",
                      "correlate1d", "gh_15620", "CZT_size_mismatch", "invalid_range")
# The tests that fail. docs/filtering.md gives the reason for each.
FAILURES = {
    "TestSTFT": ["test_input_validation", "test_roundtrip_not_nola", "test_roundtrip_nola_not_cola",
                 "test_roundtrip_float32", "test_roundtrip_scaling"],
    "TestConvolve": ["test_basic", "test_same", "test_same_eq", "test_zero_rank", "test_single_element",
                     "test_2d_arrays", "test_valid_mode2", "test_same_mode"],
    None: ["test_convolve_longdtype_input"],
}
# These pass or fail by the last bits of a result, which differ between processors.
BY_ROUNDING = "test_roundtrip_float32", "test_roundtrip_scaling"

for name in set(qft.signal.__all__) - {"cross_spectra"}:
    ours, theirs = getattr(qft.signal, name), getattr(scipy.signal, name)
    if theirs in xp_capabilities_table:
        xp_capabilities_table[ours] = xp_capabilities_table[theirs]
    setattr(scipy.signal, name, ours)


def pytest_collection_modifyitems(items):
    def is_chosen(item):
        name = item.nodeid.split("::", 1)[1]
        return name.startswith(CHOSEN[item.path.name]) and not any(part in name for part in OF_OTHER_FUNCTIONS)

    items[:] = filter(is_chosen, items)
    for item in items:
        if item.originalname in FAILURES.get(item.cls and item.cls.__name__, ()):
            item.add_marker(pytest.mark.xfail(strict=item.originalname not in BY_ROUNDING))
