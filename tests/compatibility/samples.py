"""What the samples in stored/ were made from. Run with a release's package and drop-in, it writes their samples.

Usage: python samples.py FOLDER LIBQFT-FFTW3. A folder of samples is never written again.
"""
import ctypes
import os
import pickle
import sys
from pathlib import Path

import numpy as np
import soundfile

import qft
import qft.dask

FFTW_MEASURE, FFTW_WISDOM_ONLY = 0, 1 << 21
CORPUS_OPTIONS = {"preset": "kaldi", "bands": 8}


def signal():
    """A chirp of 0.1 s at 16 kHz, over a rough sequence that keeps every band well above rounding errors."""
    time = np.arange(1600)
    return 0.4 * np.sin(time**2 / 1100) + 0.3 * (time * time * 37 % 101 / 101 - 0.5)


def extractors():
    """Between them they have every kind of option that a pickle can hold."""
    return [qft.Features(16000, "whisper", bands=20),
            qft.Features(16000, "kaldi-mfcc", dtype=np.float64, framing="kaldi", window=("kaiser", 8.0)),
            qft.Features(8000, frame_length=32, fft_length=32, hop=400, window=np.hamming(32),
                         filterbank=np.eye(3, 17) + 1, log="db", layout="bands_first")]


class DropIn:
    """One precision of the drop-in. `prefix` is fftw or fftwf."""

    def __init__(self, library, prefix):
        self.library, self.prefix = ctypes.CDLL(str(library)), prefix
        self.buffers = [np.zeros(8192), np.zeros(8192)]

    def call(self, name, *arguments, result=ctypes.c_int):
        function = getattr(self.library, f"{self.prefix}_{name}")
        function.restype = result
        return function(*arguments)

    def plans(self, flags, n=12):
        """Whether each problem gets a plan. They are of every family, and some have axes that can be merged."""
        x, y = (ctypes.c_void_p(buffer.ctypes.data) for buffer in self.buffers)
        shape = (ctypes.c_int * 1)(n)
        batch = (ctypes.c_int * 6)(3, 4 * n, 4 * n, 4, n, n)
        problems = [("dft_1d", n, x, y, -1), ("dft_r2c_1d", n, x, x), ("dft_c2r_2d", 5, n, x, y),
                    ("r2r_1d", n, x, y, 5), ("dft_3d", 1, 4, n, x, x, 1),
                    ("many_dft", 1, shape, 7, x, None, 7, 1, y, None, 1, n, -1),
                    ("guru_dft", 1, (ctypes.c_int * 3)(n, 1, 1), 2, batch, x, y, -1)]
        return [self.call(f"plan_{name}", *arguments, flags, result=ctypes.c_void_p) is not None
                for name, *arguments in problems]


def write(folder, library):
    folder.mkdir(parents=True)
    for prefix in "fftw", "fftwf":
        drop_in = DropIn(library, prefix)
        assert all(drop_in.plans(FFTW_MEASURE))
        assert drop_in.call("export_wisdom_to_filename", os.fsencode(folder / f"{prefix}.wisdom"))

    (folder / "features.pickle").write_bytes(pickle.dumps(extractors()))
    np.savez(folder / "features.npz", *(extractor(signal()) for extractor in extractors()))

    (folder / "recordings/more").mkdir(parents=True)
    soundfile.write(folder / "recordings/a.wav", signal(), 16000)
    soundfile.write(folder / "recordings/more/b.flac", np.stack([signal(), signal()[::-1]], 1)[:800], 16000)
    qft.dask.features_of_files(sorted(folder.glob("recordings/**/*.*")), folder / "outputs", **CORPUS_OPTIONS)


if __name__ == "__main__":
    write(Path(sys.argv[1]), sys.argv[2])
