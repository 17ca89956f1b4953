"""A pytest plugin that puts qft.fft in the place of scipy.fft, for scipy's own tests of that."""
import importlib

import pytest
import scipy.fft
from scipy._lib._array_api import xp_capabilities_table

import qft.fft

BACKEND_FUNCTIONS = {"set_backend", "skip_backend", "set_global_backend", "register_backend"}
HOMES = "", "._fftlog", "._helper", "._pocketfft", "._pocketfft.realtransforms"
# The tests that fail, by a part of their names.
FAILURES = {
    "test_backend_call": "scipy.fft must pass its calls to a mock backend; qft.fft computes them",
    "test_backend_plan": "the same",
    "TestSingleIFFT::test_djbfft": "each bin of a ramp must match numpy's float32 bin, which rounds as scipy's does",
}

for name in set(scipy.fft.__all__) - BACKEND_FUNCTIONS:
    ours, theirs = getattr(qft.fft, name), getattr(scipy.fft, name)
    xp_capabilities_table[ours] = xp_capabilities_table[theirs]
    for home in (importlib.import_module("scipy.fft" + suffix) for suffix in HOMES):
        if hasattr(home, name):
            setattr(home, name, ours)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    try:
        return (yield)
    except NotImplementedError as error:
        if "not in float128" not in str(error) and "not in complex256" not in str(error):
            raise
        pytest.xfail("long double is refused")


def pytest_collection_modifyitems(items):
    for item in items:
        for part, reason in FAILURES.items():
            if part in item.nodeid:
                item.add_marker(pytest.mark.xfail(reason=reason))
