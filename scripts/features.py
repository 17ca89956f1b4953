"""Times each preset in turn with the programs that define it, on thirty seconds of speech."""
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TypeAlias

import librosa
import numpy
import programs
import scipy.io.wavfile
from numpy.typing import NDArray

import qft
import racing
import tables

Floats: TypeAlias = NDArray[numpy.float32]
RATE = 16000
SPEECH = Path("/usr/share/pocketsphinx/test/data/librivox")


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


def main() -> None:
    speech = numpy.concatenate([scipy.io.wavfile.read(path)[1] for path in sorted(SPEECH.glob("*.wav"))])
    x = (numpy.resize(speech, 30 * RATE) / 32768).astype(numpy.float32)
    rows = []
    for preset, program, theirs in rivals(x):
        seconds, ratios = racing.race(partial(qft.Features(RATE, preset), x), {program: theirs}, 1e-4)
        rows.append([preset, program, f"{1e3 * seconds:.2f}", f"{ratios[program]:.1f}"])
    tables.print_table(["Preset", "Program", "qft, ms", "Ratio"], rows)


if __name__ == "__main__":
    main()
