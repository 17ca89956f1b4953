"""Times each preset in turn with the programs that define it, on thirty seconds of speech."""
import argparse
import ctypes
import os
import statistics
import sys
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeAlias

import librosa
import numpy
import programs
import scipy.io.wavfile
from numpy.typing import NDArray

import benchmark

Floats: TypeAlias = NDArray[numpy.float32]
RATE = 16000
ROUNDS = 1 if "QFT_QUICK" in os.environ else 31
SPEECH = Path("/usr/share/pocketsphinx/test/data/librivox")


def ours(module: ctypes.CDLL, preset: str, x: Floats) -> Floats:
    out = numpy.empty(x.size, numpy.float32)
    first = ctypes.c_float.from_buffer
    return out[:module.Features(preset.encode(), first(x), x.size, first(out), out.size)]


def as_whisper(powers: Floats) -> Floats:
    levels = numpy.log10(numpy.maximum(powers[:-1], 1e-10))
    scaled: Floats = (numpy.maximum(levels, levels.max() - 8) + 4) / 4
    return scaled


def rivals(x: Floats) -> list[tuple[str, str, Callable[[], Floats]]]:
    """A preset, a program and its call. librosa and torchaudio also make Whisper's log-mel."""
    frames = {"n_fft": 400, "hop_length": 160, "pad_mode": "reflect"}
    filters = librosa.filters.mel(sr=RATE, n_fft=400, n_mels=80).T
    return [
        ("whisper", "transformers", partial(programs.whisper, x, RATE)),
        ("whisper", "librosa", lambda: as_whisper(numpy.abs(librosa.stft(x, **frames).T) ** 2 @ filters)),
        ("whisper", "torchaudio",
         lambda: as_whisper(programs.torchaudio_mel(x, RATE, n_mels=80, norm="slaney", mel_scale="slaney", **frames))),
        ("librosa", "librosa", partial(programs.librosa_mel, x, RATE)),
        ("librosa-mfcc", "librosa", partial(programs.librosa_mfcc, x, RATE)),
        ("torchaudio", "torchaudio", partial(programs.torchaudio_mel, x, RATE)),
        ("kaldi", "kaldi-native-fbank", partial(programs.kaldi_native, x, RATE)),
        ("kaldi", "torchaudio", partial(programs.kaldi_in_torchaudio, x, RATE)),
        ("kaldi-mfcc", "kaldi-native-fbank", partial(programs.kaldi_native, x, RATE, mfcc=True)),
        ("kaldi-mfcc", "torchaudio", partial(programs.kaldi_in_torchaudio, x, RATE, mfcc=True))]


def seconds(call: Callable[[], Floats]) -> float:
    """Of a call that follows another, so that each side finds its own data in the caches."""
    call()
    return timeit.timeit(call, number=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", required=True)
    module = ctypes.CDLL(parser.parse_args().binary)
    floats = ctypes.POINTER(ctypes.c_float)
    module.Features.argtypes = [ctypes.c_char_p, floats, ctypes.c_size_t, floats, ctypes.c_size_t]
    module.Features.restype = ctypes.c_size_t
    speech = numpy.concatenate([scipy.io.wavfile.read(path)[1] for path in sorted(SPEECH.glob("*.wav"))])
    x = (numpy.resize(speech, 30 * RATE) / 32768).astype(numpy.float32)
    rows = []
    for preset, program, theirs in rivals(x):
        own, expected = partial(ours, module, preset, x), theirs().ravel()
        if not numpy.linalg.norm(own() - expected) < 1e-4 * numpy.linalg.norm(expected):
            sys.exit(f"{preset} differs from {program}")
        rounds = [(seconds(own), seconds(theirs)) for _ in range(ROUNDS)]
        rows.append([preset, program, *(f"{1e3 * statistics.median(side):.2f}" for side in zip(*rounds)),
                     f"{statistics.median(slow / fast for fast, slow in rounds):.1f}"])
    benchmark.print_table(["Preset", "Program", "qft, ms", "The program, ms", "Ratio"], rows)


if __name__ == "__main__":
    main()
