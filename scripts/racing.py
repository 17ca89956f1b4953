"""Times calls in turn, in one process."""
import os
import statistics
import sys
import timeit
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy

Call: TypeAlias = Callable[[], Any]
QUICK = "QFT_QUICK" in os.environ
ROUNDS = 1 if QUICK else 31


def race(ours: Call, rivals: dict[str, Call], tolerance: float = 1e-5,
         rounds: int = ROUNDS) -> tuple[float, dict[str, float]]:
    """Returns the median seconds of our call, and the median of each rival's time over ours.

    It exits if a rival's result differs from ours by more than the tolerance, as a relative L2 error.
    """
    for name, call in rivals.items():
        if not numpy.linalg.norm(numpy.asarray(call()) - ours()) < tolerance * numpy.linalg.norm(ours()):
            sys.exit(f"qft differs from {name}")
    return time_in_turn(ours, rivals, rounds)


def time_in_turn(ours: Call, rivals: dict[str, Call], rounds: int = ROUNDS) -> tuple[float, dict[str, float]]:
    """Does what `race` does, for calls whose results may differ."""
    calls = {"qft": ours} | rivals
    repeats = {name: int(2e-3 / timeit.timeit(call, number=1)) + 1 for name, call in calls.items()}
    seconds: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(rounds):
        for name, call in calls.items():
            call()  # so that each side finds its own data in the caches
            seconds[name].append(timeit.timeit(call, number=repeats[name]) / repeats[name])
    own = seconds.pop("qft")
    return statistics.median(own), {name: statistics.median(t / u for t, u in zip(theirs, own))
                                    for name, theirs in seconds.items()}
