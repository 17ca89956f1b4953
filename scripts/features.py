"""Times each preset in turn with the programs that define it, and with a plain log-mel, on thirty seconds of speech.

It then times qft.stft, qft.istft and qft.griffinlim in turn with librosa's.
"""
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeAlias

import librosa
import numpy
import programs
import scipy.io.wavfile
import scipy.signal
from numpy.typing import NDArray

import qft
import racing
import tables

Floats: TypeAlias = NDArray[numpy.float32]
RATE = 16000
OTHER_RATES = {"clap": 48000, "hifigan": 22050, "vocos": 24000}
SPEECH = Path("/usr/share/pocketsphinx/test/data/librivox")
# What the plain log-mel takes from a preset: where its frames lie, and its bands.
FRAMES_AND_BANDS = ("sample_rate", "framing", "margin", "frame_length", "hop", "drop_last_frame", "fft_length", "bands",
                    "scale", "low_hz", "high_hz", "allow_empty_bands")
# What Kaldi does to each frame before its window.
CONDITIONING = "remove_mean", "preemphasis"


@cache
def speech(rate: int, seconds: float = 30) -> Floats:
    samples = numpy.concatenate([scipy.io.wavfile.read(path)[1] for path in sorted(SPEECH.glob("*.wav"))])
    resampled = scipy.signal.resample_poly(samples.astype(float), rate, RATE).round()
    return (numpy.resize(resampled, int(seconds * rate)) / 32768).astype(numpy.float32)


def speech_for(preset: str) -> tuple[Floats, int]:
    """Returns the samples and their rate. AST takes only 1024 frames."""
    rate = OTHER_RATES.get(preset, RATE)
    return speech(rate, 10.26 if preset == "ast" else 30), rate


def as_whisper(powers: Floats) -> Floats:
    levels = numpy.log10(numpy.maximum(powers[:-1], 1e-10))
    scaled: Floats = (numpy.maximum(levels, levels.max() - 8) + 4) / 4
    return scaled


def rivals() -> list[tuple[str, str, Callable[[Floats, int], Floats]]]:
    """A preset, a program and its call. librosa and torchaudio also make Whisper's log-mel."""
    frames = {"n_fft": 400, "hop_length": 160, "pad_mode": "reflect"}
    filters = librosa.filters.mel(sr=RATE, n_fft=400, n_mels=80).T
    slaney = partial(programs.torchaudio_mel, n_mels=80, norm="slaney", mel_scale="slaney", **frames)
    return [
        ("whisper", "transformers", programs.whisper),
        ("whisper", "librosa", lambda x, _: as_whisper(numpy.abs(librosa.stft(x, **frames).T) ** 2 @ filters)),
        ("whisper", "torchaudio", lambda x, rate: as_whisper(slaney(x, rate))),
        ("librosa", "librosa", programs.librosa_mel),
        ("librosa-mfcc", "librosa", programs.librosa_mfcc),
        ("torchaudio", "torchaudio", programs.torchaudio_mel),
        ("kaldi", "kaldi-native-fbank", programs.kaldi_native),
        ("kaldi", "torchaudio", programs.kaldi_in_torchaudio),
        ("kaldi-mfcc", "kaldi-native-fbank", partial(programs.kaldi_native, mfcc=True)),
        ("kaldi-mfcc", "torchaudio", partial(programs.kaldi_in_torchaudio, mfcc=True)),
        ("parakeet", "transformers", programs.parakeet),
        ("seamless", "transformers", programs.seamless),
        ("speech2text", "transformers", programs.speech2text),
        ("ast", "transformers", programs.ast),
        ("clap", "transformers", programs.clap),
        ("sherpa", "kaldi-native-fbank", programs.sherpa),
        ("sherpa", "lhotse", programs.lhotse_fbank),
        ("hifigan", "BigVGAN", programs.bigvgan),
        ("vocos", "Vocos", programs.vocos),
        ("vggish", "VGGish", programs.vggish)]


def cost_over_plain(features: qft.Features, x: Floats, shared: tuple[str, ...]) -> str:
    """Returns the time of the features over that of a plain log-mel with the `shared` options."""
    plain = qft.Features(**{name: features.settings[name] for name in shared})
    ratios = racing.time_in_turn(partial(plain, x), {"preset": partial(features, x)})[1]
    return f"{ratios['preset']:.2f}"


def time_presets() -> None:
    rows = []
    for preset, program, theirs in rivals():
        x, rate = speech_for(preset)
        features = qft.Features(rate, preset)
        seconds, ratios = racing.race(partial(features, x), {program: partial(theirs, x, rate)}, 1e-4)
        rows.append([preset, program, f"{1e3 * seconds:.2f}", f"{ratios[program]:.1f}",
                     cost_over_plain(features, x, FRAMES_AND_BANDS + CONDITIONING),
                     cost_over_plain(features, x, FRAMES_AND_BANDS)])
    tables.print_table(["Preset", "Program", "qft, ms", "Ratio", "Cost, same frames", "Cost, bare frames"], rows)


def time_stft() -> None:
    """Griffin-Lim magnifies rounding errors, so its results are compared loosely here, and closely in the tests."""
    x = speech(22050)
    # The last of each is the order of the spectrogram's memory. librosa's own is Fortran's.
    cases = [("30 s", x, 2048, "F"), ("30 s", x, 1024, "F"), ("30 s", x, 400, "F"), ("1 s", x[:22050], 2048, "F"),
             ("10 clips of 3 s", x.reshape(10, -1), 1024, "F"), ("30 s in double", x.astype(float), 2048, "F"),
             ("30 s, C order", x, 2048, "C"), ("30 s in double, C order", x.astype(float), 2048, "C")]
    rows = []
    for name, y, n_fft, order in cases[:1] if racing.QUICK else cases:
        bins = librosa.stft(y, n_fft=n_fft).copy(order)
        calls: list[tuple[str, Any, dict[str, Any], float, int]] = [
            ("stft", y, {"n_fft": n_fft}, 1e-5, racing.ROUNDS), ("istft", bins, {}, 1e-5, racing.ROUNDS),
            ("griffinlim", abs(bins), {"random_state": 0}, 0.1, min(racing.ROUNDS, 5))]
        rows.append([name, str(n_fft)])
        for function, given, options, tolerance, rounds in calls:
            ours, theirs = (partial(getattr(module, function), given, **options) for module in (qft, librosa))
            seconds, ratios = racing.race(ours, {"librosa": theirs}, tolerance, rounds)
            rows[-1].append(f"{ratios['librosa']:.1f} ({1e3 * seconds:.3g} ms)")
    tables.print_table(["Input", "n_fft", "stft", "istft", "griffinlim"], rows)


def main() -> None:
    time_presets()
    time_stft()


if __name__ == "__main__":
    main()
