"""Reads a whole recording as features_of_files does, for the tests that look at the samples."""
from typing import NamedTuple

import numpy as np

from qft.dask._sound import with_either_decoder


class Sound(NamedTuple):
    rate: int
    samples: np.ndarray  # [sample][channel]


def read_whole(path):
    def collect(reader):
        rate, blocks = reader(path)
        return Sound(rate, np.concatenate(list(blocks), axis=1).T)

    return with_either_decoder(collect)
