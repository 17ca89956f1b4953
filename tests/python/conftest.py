import dask
import numpy as np
import pytest


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture
def on_this_thread():
    """Makes Dask run its tasks one after another, on the test's own thread."""
    with dask.config.set(scheduler="sync"):
        yield
