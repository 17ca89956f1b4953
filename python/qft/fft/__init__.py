"""The functions of scipy.fft, with its arguments, results and errors. The module is also a backend for it.

Every transform takes these arguments:

x
    An array, or a tensor on the CPU. float16, float32 and complex64 are computed in single precision, and the rest in
    double. Long double raises NotImplementedError.
n, s
    The length of each transform. The input is cut, or padded with zeros.
axis, axes
    The axes to transform. In a real transform, the spectrum has half the length along the last of them.
norm
    "backward", the default, divides the inverse transform by n, and "forward" divides the forward one by n. "ortho"
    divides both by the root of n.
overwrite_x
    Whether the transform may use the memory of x, and so destroy its values.
workers
    The most threads that the call may use. -1 allows one for each core.
"""
from .._workers import get_workers, set_workers
from ._backend import register_backend, serve, set_backend, set_global_backend, skip_backend
from ._hankel import fht, fhtoffset, ifht
from ._helpers import fftfreq, fftshift, ifftshift, next_fast_len, prev_fast_len, rfftfreq
from ._plan import Plan
from ._transforms import (
    dct,
    dctn,
    dst,
    dstn,
    fft,
    fft2,
    fftn,
    hfft,
    hfft2,
    hfftn,
    idct,
    idctn,
    idst,
    idstn,
    ifft,
    ifft2,
    ifftn,
    ihfft,
    ihfft2,
    ihfftn,
    irfft,
    irfft2,
    irfftn,
    rfft,
    rfft2,
    rfftn,
)

__ua_domain__ = "numpy.scipy.fft"
__ua_function__ = serve

__all__ = ["fft", "fft2", "fftn", "ifft", "ifft2", "ifftn", "rfft", "rfft2", "rfftn", "irfft", "irfft2", "irfftn",
           "hfft", "hfft2", "hfftn", "ihfft", "ihfft2", "ihfftn", "dct", "dctn", "idct", "idctn", "dst", "dstn", "idst",
           "idstn", "fftfreq", "rfftfreq", "fftshift", "ifftshift", "next_fast_len", "prev_fast_len", "fht", "ifht",
           "fhtoffset", "get_workers", "set_workers", "set_backend", "skip_backend", "set_global_backend",
           "register_backend", "Plan"]
