"""What a stream must be told of a clip, to give the features of one call on the whole. Earlier passes find it out."""
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import DType
from .._feature_options import BY_DEVIATION, BY_MEAN, needs_clip_statistics
from .._features import Features, FeatureStream


@dataclass(frozen=True)
class Foreknowledge:
    """The peak that `range` counts down from, and the clip's means and deviations, as far as they are known."""

    peak: float = -np.inf
    statistics: tuple[ArrayLike, ArrayLike] | None = None


class Streamer:
    """Makes streams for features that may need a whole clip's peak or statistics."""

    def __init__(self, features: Features) -> None:
        self.needs_peak: bool = features._fields["range"] != 0
        self.needs_statistics = needs_clip_statistics(features._fields)
        self._normalization = features._fields["normalization"]
        self._features = features._replace(normalization="fixed") if self.needs_statistics else features

    def stream(self, samples: DType, known: Foreknowledge) -> FeatureStream:
        """Returns a new stream, which has been told what is known."""
        stream = self._features.stream(samples)
        stream.set_peak(known.peak)
        if known.statistics is not None:
            means, deviations = known.statistics
            stream.set_statistics(0 if self._normalization == BY_DEVIATION else means,
                                  1 if self._normalization == BY_MEAN else deviations)
        return stream
