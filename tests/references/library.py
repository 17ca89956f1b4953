"""The C interface, on numpy arrays."""
import ctypes as c
import os

import numpy as np

MODULE = c.CDLL(os.environ["QFT_MODULE"])
MODULE.FunctionOf.restype = c.c_void_p
FORMATS = {"int16": 1, "int32": 2, "int8": 3, "uint8": 4}


def fields(text):
    """The fields of a struct, from C's way of declaring them."""
    types = {"size_t": c.c_size_t, "int": c.c_int, "double": c.c_double, "pointer": c.c_void_p}
    return [(name, types.get(kind) or globals()[kind])
            for kind, *names in map(str.split, text.split(";")) for name in names]


class Window(c.Structure):
    _fields_ = fields("int shape; double parameter; pointer values; size_t value_count reserved0 reserved1")


class Signal(c.Structure):
    _fields_ = fields("pointer data; size_t length channels stride distance")


class SpectrumOptions(c.Structure):
    _fields_ = fields("size_t size hop fft_length; Window window; int kind scaling padding detrend cover_end reserved;"
                      "double sample_rate floor_db")


def call(name, *args, result=None):
    """Raises on a status, unless the function has a `result` type."""
    def passed(value):
        if isinstance(value, np.ndarray):
            return c.c_void_p(value.ctypes.data)
        return c.byref(value) if isinstance(value, c.Structure) else c.c_size_t(value) if type(value) is int else value

    function = c.CFUNCTYPE(result or c.c_int)(MODULE.FunctionOf(name.encode()))
    function.argtypes = None
    value = function(*map(passed, args))
    if result is None and value != 0:
        raise RuntimeError(f"{name}: status {value}, {call('last_error', result=c.c_char_p)}")
    return value


def workspace(name, *args):
    return np.empty(call(name + "workspace_bytes", *args, result=c.c_size_t), np.uint8)


class Spectrum:
    """In double, of x[channel][sample]: real, complex, or integers with a last axis of I and Q."""

    def __init__(self, x, n, centred=False, **options):
        self.x = np.ascontiguousarray(x)
        self.signal = Signal(self.x.ctypes.data, x.shape[1], x.shape[0])
        self.handle = c.c_void_p()
        given = SpectrumOptions(size=c.sizeof(SpectrumOptions), floor_db=-200, **options)
        iq = [] if x.dtype == float else [c.c_int(FORMATS.get(x.dtype.name, 0)), c.c_int(centred)]
        call("spectrum_create_iq" if iq else "spectrum_create", c.byref(self.handle), c.c_int(1), n, *iq, given, None)
        self.frequencies = np.array([call("spectrum_frequency", self.handle, k, result=c.c_double)
                                     for k in range(call("spectrum_bins", self.handle, result=c.c_size_t))])

    def __del__(self):
        call("spectrum_destroy", self.handle, result=c.c_int)

    def run(self, name, room, *shape):
        out = np.empty((len(self.x), *shape, len(self.frequencies)))
        call("spectrum_" + name, self.handle, self.signal, out, room)
        return out

    def frames(self):
        count = call("spectrum_frame_count", self.handle, self.signal.length, result=c.c_size_t)
        return self.run("frames", workspace("spectrum_", self.handle), count)

    def welch(self, average):
        if average == "mean":
            return self.run("welch", workspace("spectrum_", self.handle))
        return self.run("welch_median", workspace("spectrum_median_", self.handle, self.signal.length))

    def cross(self, pairs):
        outputs = [np.empty((len(pairs), len(self.frequencies)), kind) for kind in (complex, float, complex)]
        call("spectrum_cross", self.handle, self.signal, np.array(pairs, np.uintp), len(pairs), *outputs,
             workspace("spectrum_cross_", self.handle, len(self.x), len(pairs)))
        return outputs
