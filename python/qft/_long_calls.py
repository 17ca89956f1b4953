"""Lets Ctrl-C act during a long call.

Python runs a signal's handler on the main thread, and only between two of its own instructions. So the main thread
hands a long call to a helper thread, and waits. If a handler then raises, a flag tells the helper to skip the tasks of
the call that have not begun, and the exception goes on to the caller. A task that has begun runs to its end, and its
result is dropped. The library gives the same bits however a call is divided into tasks.

The unit of work is a value that passes through a fast transform, which takes a few nanoseconds. Streams keep a
state, so they do not run this way: core/blocks.h takes their blocks in slices.
"""
import threading
from collections.abc import Callable
from typing import TypeAlias, TypeVar

from . import _core

Result = TypeVar("Result")
Division: TypeAlias = tuple[int, int]
"""The threads that share a call, and the tasks into which the library may divide it."""

# A task of this much work takes some tens of milliseconds.
TASK_WORK = 1 << 23
# A call of two tasks or more is long. Starting the helper costs it a hundredth of its time at most.
LONG_WORK = 2 * TASK_WORK
MOST_TASKS = 256
# Each task has scratch memory of its own, which stays small beside the data if the task has this many times its work.
WORK_PER_SCRATCH = 32
# An interrupted call waits this long for its helper, which is enough for all but the longest tasks.
GRACE_SECONDS = 0.1
# On Windows, Ctrl-C does not end a wait, so the main thread waits in steps of this length.
POLL_SECONDS = 0.05


def divide(threads: int, work: int, scratch: int) -> Division:
    """Chooses the tasks of a call, each of which needs scratch memory for that many values."""
    if work < LONG_WORK:
        return threads, threads
    tasks = min(work // max(TASK_WORK, WORK_PER_SCRATCH * scratch), MOST_TASKS)
    # The count is part of a plan. With powers of two, calls of many sizes share a few plans.
    doublings = max(tasks // threads, 1).bit_length() - 1
    return threads, threads << doublings


def interruptibly(work: int, function: Callable[..., Result], *arguments: object, overwrites: bool = False) -> Result:
    """Returns function(*arguments), and lets Ctrl-C act meanwhile if that much work makes the call long.

    A function that `overwrites` the user's array must not outlive the call, so an interruption waits for its task.
    """
    if work < LONG_WORK or threading.current_thread() is not threading.main_thread():
        return function(*arguments)

    stop, finished = _core.StopFlag(), threading.Event()
    results: list[Result] = []
    errors: list[BaseException] = []

    def help_out() -> None:
        try:
            stop.obey_on_this_thread()
            results.append(function(*arguments))
        except BaseException as error:
            errors.append(error)
        finally:
            finished.set()

    helper = threading.Thread(target=help_out, name="qft", daemon=True)
    try:
        if not _start(helper):
            return function(*arguments)
        while not finished.wait(POLL_SECONDS):
            pass
    except BaseException:
        stop.set()
        has_begun = helper.ident is not None
        finished.wait(None if overwrites and has_begun else GRACE_SECONDS)
        raise
    helper.join()
    if errors:
        raise errors.pop()
    return results.pop()


def _start(thread: threading.Thread) -> bool:
    """Starts the thread, and tells whether that worked. It fails if the system has no more, or as the program ends."""
    try:
        thread.start()
    except RuntimeError:
        return False
    return True
