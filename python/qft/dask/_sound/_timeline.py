"""Keeps each sound at the time that the file's clock gives it, by filling gaps with silence.

A frame's lead is how far its timestamp lies beyond the time that has been covered before it. Timestamps are rounded,
and some come from a wall clock, so the lead jitters although no sound is missing. A gap is a step in the lead that
lasts: every lead of the next frames exceeds every lead of the latest ones. The tool follows the same rule.
"""
from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ._part import BLOCK_VALUES, Block

# The shortest step that counts as a gap. The usual codecs' packets last 20 ms or more, and jitter stays below this.
SHORTEST_GAP_SECONDS = 0.015
# This many frames on each side of a step show that it lasts.
WITNESSES = 32
# Near an end of the sound, there may be too few frames to know the jitter. A gap must then be longer.
FEWEST_WITNESSES = 8
SHORTEST_UNWITNESSED_GAP_SECONDS = 0.1
# A timestamp that is further than this from its neighbours is wrong, or belongs to a clock that was started again.
MOST_JITTER_SECONDS = 0.25
# A wall clock and a sound card's clock differ in speed by less than this share.
MOST_DRIFT = 0.002
# A recording gets this much more silence than it has had sound. One wrong timestamp could otherwise fill a disk.
SPARE_SILENCE_SECONDS = 3600


class TimedBlock(NamedTuple):
    block: Block
    timestamp: float | None  # in seconds from the start of the recording

    @property
    def seconds(self) -> float:
        return float(self.block.samples.shape[1] / self.block.rate)


class Timeline:
    """Gives the decoded frames with silence between them. It tells of each gap in `notes`."""

    def __init__(self, frames: Iterator[TimedBlock], notes: list[str]) -> None:
        self._frames, self._notes = frames, notes
        self._waiting: deque[TimedBlock] = deque()
        self._latest_leads: deque[float] = deque(maxlen=WITNESSES)
        self._silent_seconds = 0.0
        self._drift = 0.0  # how far the clock has crept ahead of the sound, in steps too small to be gaps
        self.seconds = 0.0
        """The time that has been covered, silence included."""

    def __iter__(self) -> Iterator[Block]:
        while self._waiting or self._fetch():
            frame = self._waiting[0]
            if frame.timestamp is not None:
                yield from self._silence(self._gap_before(frame.timestamp), frame.block)
                self._remember(frame.timestamp - self.seconds)
            self._waiting.popleft()
            self.seconds += frame.seconds
            yield frame.block
        if abs(self._drift) > MOST_JITTER_SECONDS + MOST_DRIFT * self.seconds:
            self._notes.append(f"its clock counts {self.seconds + self._drift:.2f} s, and its sound lasts "
                               f"{self.seconds:.2f} s, so its times are off by up to the difference")

    def _fetch(self) -> bool:
        frame = next(self._frames, None)
        if frame is not None:
            self._waiting.append(frame)
        return frame is not None

    def _coming_leads(self) -> list[float]:
        """Returns the leads that the next frames would have with no silence before them."""
        while len(self._waiting) < WITNESSES and self._fetch():
            pass
        leads, covered = [], self.seconds
        for frame in self._waiting:
            if frame.timestamp is not None:
                leads.append(frame.timestamp - covered)
            covered += frame.seconds
        return leads

    def _gap_before(self, timestamp: float) -> float:
        """Returns the seconds of silence that belong before the first waiting frame, which has that timestamp."""
        lead, latest = timestamp - self.seconds, self._latest_leads
        if self.seconds == 0:  # the sound of a video may start after its picture
            return lead if lead >= SHORTEST_GAP_SECONDS else 0
        if not latest or lead < max(latest) + SHORTEST_GAP_SECONDS:
            return 0
        coming = self._coming_leads()
        is_witnessed = min(len(latest), len(coming)) >= FEWEST_WITNESSES
        shortest = SHORTEST_GAP_SECONDS if is_witnessed else SHORTEST_UNWITNESSED_GAP_SECONDS
        if min(coming) < max(latest) + shortest:
            return 0
        gap = min(coming) - min(latest)
        self._notes.append(f"it has a gap of {gap:.2f} s at {self.seconds:.2f} s, which is filled with silence")
        return gap

    def _remember(self, lead: float) -> None:
        """Keeps a frame's lead. If it lies far from the others, it starts a new clock or is forgotten as wrong."""
        latest = self._latest_leads
        if latest and abs(lead - latest[-1]) > MOST_JITTER_SECONDS:
            if any(abs(coming - latest[-1]) <= MOST_JITTER_SECONDS for coming in self._coming_leads()):
                return
            latest.clear()
        if latest:
            self._drift += lead - latest[-1]
        latest.append(lead)

    def _silence(self, seconds: float, like: Block) -> Iterator[Block]:
        sound_seconds = self.seconds - self._silent_seconds
        if self._silent_seconds + seconds > sound_seconds + SPARE_SILENCE_SECONDS:
            raise ValueError(f"its clock jumps by {seconds:.2f} s at {self.seconds:.2f} s, which is too much to fill")
        frames, channels = round(seconds * like.rate), len(like.samples)
        self.seconds += frames / like.rate
        self._silent_seconds += frames / like.rate
        step = BLOCK_VALUES // channels + 1
        for first in range(0, frames, step):
            yield Block(like.rate, np.zeros((channels, min(step, frames - first)), np.float32))
