"""A function of the user's as `detrend`.

The library cannot call it. So numpy cuts the frames, the function changes them, and the library then reads them end to
end, as a signal whose frames do not overlap. That takes memory for all the frames, as it does in scipy.
"""
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from .._arrays import Array, as_numbers, fitted, floating
from .._framing import NO_PADDING, Detrend, Framing

DetrendFunction: TypeAlias = Callable[[Array], ArrayLike]


def built_in(detrend: Detrend | DetrendFunction) -> Detrend:
    """Returns what is left for the library to do."""
    return False if callable(detrend) else detrend


def end_to_end(framing: Framing) -> Framing:
    """Returns the framing that finds the frames in what the two functions below return."""
    return replace(framing, hop=len(framing.window), padding=NO_PADDING, cover_end=False)


def _frames(x: Array, framing: Framing) -> Array:
    """Returns a copy, since the function may change its argument. Zeros complete a last frame that covers the end."""
    frame_length = len(framing.window)
    covered = (framing.frame_count(x.shape[-1]) - 1) * framing.hop + frame_length
    x = fitted(x, (*x.shape[:-1], covered), floating(framing.wide, x.dtype.kind == "c"))
    return sliding_window_view(x, frame_length, -1)[..., ::framing.hop, :].copy()


def _call(function: DetrendFunction, frames: Array) -> Array:
    result = as_numbers(function(frames))
    if result.shape != frames.shape:
        raise ValueError(f"detrend turned frames of shape {frames.shape} into {result.shape}; it must keep the shape")
    if result.dtype.kind == "c" and frames.dtype.kind != "c":
        raise ValueError("detrend turned real frames into complex ones; give a complex signal")
    return result


def _joined(frames: Array) -> Array:
    *batch, count, frame_length = frames.shape
    return frames.reshape(*batch, count * frame_length)


def frame_by_frame(function: DetrendFunction, x: Array, framing: Framing) -> Array:
    """Calls the function as scipy's averages do: on one frame of every signal at a time, with its samples last."""
    frames = _frames(x, framing)
    for index in range(frames.shape[-2]):
        frames[..., index, :] = _call(function, frames[..., index, :])
    return _joined(frames)


def all_at_once(function: DetrendFunction, x: Array, framing: Framing, axis: int) -> Array:
    """Calls the function as scipy's spectrogram and STFT do: on all the frames, with their samples along `axis`."""
    return _joined(np.moveaxis(_call(function, np.moveaxis(_frames(x, framing), -1, axis)), axis, -1))
