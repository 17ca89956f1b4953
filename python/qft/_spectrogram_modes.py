"""The modes of a spectrogram, which qft.signal and qft.dask share. The library computes all but the angles."""
import numpy as np

from ._arrays import Array
from ._checks import choose
from ._framing import COMPLEX, MAGNITUDE, POWER, SCALINGS, Framing

_KINDS = {"psd": POWER, "complex": COMPLEX, "magnitude": MAGNITUDE, "angle": COMPLEX, "phase": COMPLEX}


def framing_for_mode(framing: Framing, scaling: str, mode: str) -> Framing:
    """Returns the framing whose frames `frames_in_mode` turns into the spectrogram."""
    kind = choose("mode", mode, _KINDS)
    choose("scaling", scaling, SCALINGS)
    if kind == POWER:
        return framing.powers(scaling)
    return framing.amplitudes(per_hertz=scaling == "density", kind=kind)


def frames_in_mode(frames: Array, mode: str) -> Array:
    """Takes the angles of complex frames, if the mode asks for them. "phase" unwraps them along the bins."""
    if mode == "angle":
        return np.angle(frames)
    if mode == "phase":
        return np.unwrap(np.angle(frames)).astype(frames.real.dtype)
    return frames
