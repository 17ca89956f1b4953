"""One call on many streams. A live stream has about one frame ready at a time, too few to fill a vector's lanes."""
from collections.abc import Iterable, Sequence
from typing import Any, Protocol

from numpy.typing import ArrayLike

from ._arrays import Array
from ._features import FeatureStream
from ._spectra import SpectrumStream

# Blocks with more samples than this in all fill the lanes alone. They go one by one, so that Ctrl-C can act.
MOST_SAMPLES = 1 << 21


class _Pushed(Protocol):
    """What the two kinds of stream have in common."""

    _engine: Any
    _stream: Any

    def _block(self, given: ArrayLike) -> Array: ...
    def _room_for(self, block: Array) -> Array: ...
    def _frames_in(self, room: Array, frames: int) -> Array: ...


def push_to_each(streams: Sequence[FeatureStream | SpectrumStream], blocks: Iterable[ArrayLike]) -> list[Array]:
    """Pushes a block to each stream, and returns what each one's `push` would, bit for bit.

    Streams that come from one `Features` or one `Spectrum` compute their frames together, with one in each lane. If a
    block is refused, no stream takes any sample.

    >>> kaldi = qft.Features(16000, "kaldi")
    >>> streams = [kaldi.stream() for _ in range(100)]
    >>> qft.push_to_each(streams, np.zeros((100, 400)))[0].shape
    (1, 23)
    """
    blocks = list(blocks)
    if not all(isinstance(stream, FeatureStream | SpectrumStream) for stream in streams):
        raise TypeError("each stream must be a FeatureStream or a SpectrumStream")
    if len(blocks) != len(streams) or len(set(map(id, streams))) < len(streams):
        raise ValueError(f"there are {len(streams)} streams and {len(blocks)} blocks; "
                         "name each stream once, with a block")
    pushed: Sequence[_Pushed] = streams
    checked = [stream._block(block) for stream, block in zip(pushed, blocks)]
    if sum(block.size for block in checked) > MOST_SAMPLES:
        return [stream.push(block) for stream, block in zip(streams, blocks)]

    rooms = [stream._room_for(block) for stream, block in zip(pushed, checked)]
    by_engine: dict[int, list[int]] = {}
    for index, stream in enumerate(pushed):
        by_engine.setdefault(id(stream._engine), []).append(index)
    frames: dict[int, int] = {}
    for group in by_engine.values():
        cores = [pushed[i]._stream for i in group]
        frames.update(zip(group, cores[0].push_to_each(cores, [checked[i] for i in group], [rooms[i] for i in group])))
    return [stream._frames_in(rooms[i], frames[i]) for i, stream in enumerate(pushed)]
