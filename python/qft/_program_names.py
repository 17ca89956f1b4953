"""The names that a preset's own program has for its settings, and what they mean in our options.

A name that is one of our options too, such as `frame_length` or `lifter`, keeps our meaning. Where the other names in
the call show that the program's was meant, it is refused.
"""
import numbers
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ._checks import choose

Options: TypeAlias = dict[str, Any]


def _number(name: str, value: Any) -> float:
    if not isinstance(value, numbers.Real) or not abs(float(value)) < 1e15:
        raise ValueError(f"{name} is {value!r}; it must be a finite number")
    return float(value)


class _Arguments:
    """The user's options, from which the program's are taken out one at a time and put back as ours."""

    def __init__(self, options: Options, preset: Options) -> None:
        self.as_written, self.options, self.preset = options, dict(options), preset
        self._sources = {name: name for name in options}

    def take(self, name: str) -> Any:
        """Removes an argument, and returns it. None stands for one that is absent."""
        return self.options.pop(name, None)

    def put(self, source: str, **ours: Any) -> None:
        """Sets our options for the program's argument `source`. No other argument may have set one of them."""
        for name, value in ours.items():
            if name in self.options:
                raise TypeError(f"{source} and {self._sources[name]} both set {name}; give only one of them")
            self.options[name], self._sources[name] = value, source

    def choose(self, name: str, choices: dict[Any, Options]) -> None:
        """Translates an argument that has one of a few values."""
        if (value := self.take(name)) is not None:
            self.put(name, **choose(name, value, choices))

    def require_even(self, name: str) -> None:
        """Refuses an odd length of an FFT, for a program that would misplace its bins."""
        length = self.options.get(name)
        if isinstance(length, numbers.Integral) and length % 2 == 1:
            raise ValueError(f"{name} is {length}; the program puts its bands off their bins if that is odd, and qft "
                             "does not follow it. For bands in their places, use qft's own names")

    def current(self, name: str) -> Any:
        """Returns what one of our options is so far."""
        return self.options.get(name, self.preset[name])


def _fft_and_window(given: _Arguments, window_name: str, window_follows: bool) -> None:
    """Translates n_fft, and the length of the window within it. Neither changes the other, unless `window_follows`."""
    n_fft, window_length = given.take("n_fft"), given.take(window_name)
    if n_fft is not None:
        given.put("n_fft", fft_length=n_fft)
    if window_length is not None:
        given.put(window_name, frame_length=window_length)
        given.options.setdefault("fft_length", given.preset["fft_length"] or given.preset["frame_length"])
    elif n_fft is not None and window_follows:
        given.options.setdefault("frame_length", n_fft)


def _window_follows_fft(given: _Arguments) -> None:
    _fft_and_window(given, "win_length", window_follows=True)


def _spectrogram(given: _Arguments) -> None:
    """Translates what librosa and torchaudio have in common."""
    _window_follows_fft(given)
    given.choose("power", {1: {"magnitudes": True}, 2: {"magnitudes": False}})
    if (center := given.take("center")) is not None and not center:
        given.take("pad_mode")
        given.put("center", framing="whole_fft")
    given.choose("pad_mode", {"constant": {"framing": "zeros"}, "reflect": {"framing": "reflect"}})
    if given.options.get("norm", "") in ("slaney", None):
        given.options["norm"] = "area" if given.options["norm"] else "peak"


def _librosa(given: _Arguments) -> None:
    """There the hop is 512 if it is left out, but a quarter of the window if it is None."""
    if "hop_length" in given.as_written and given.as_written["hop_length"] is None:
        window_length = given.options.get("win_length") or given.options.get("n_fft") or given.current("frame_length")
        given.put("hop_length", hop=_number("the window's length", window_length) // 4)
    _spectrogram(given)
    given.choose("htk", {False: {"scale": "slaney"}, True: {"scale": "htk"}})


def _librosa_mfcc(given: _Arguments) -> None:
    """There `norm` is the DCT's, and the decibels are 10 log10 of magnitudes too."""
    if given.options.get("lifter") and "n_mfcc" in given.as_written:
        raise ValueError("lifter is Kaldi's here, and not librosa's; leave it out, or give `coefficients` for n_mfcc")
    if given.options.get("norm") == "ortho":
        given.take("norm")
    elif given.options.get("norm", "") is None:
        raise ValueError("norm is None, but qft's DCT is orthonormal; for the bands' norm, use mel_norm")
    if "mel_norm" in given.options:
        given.put("mel_norm", norm=given.take("mel_norm"))
    if given.options.get("power") == 1:
        given.put("power", level_factor=0.5, range=2 * given.preset["range"])
    _librosa(given)


def _torchaudio(given: _Arguments) -> None:
    """There the hop is half the window, unless it is given."""
    window_length = given.options.get("win_length") or given.options.get("n_fft")
    given.require_even("n_fft")
    _spectrogram(given)
    if window_length is not None:
        given.options.setdefault("hop", _number("the window's length", window_length) // 2)


def _kaldi(given: _Arguments) -> None:
    """The names are those of kaldi-native-fbank, and of torchaudio.compliance.kaldi."""
    rate = given.preset["sample_rate"]
    if "frame_shift" in given.options and "frame_length" in given.options:
        raise TypeError("frame_length counts samples here, unlike frame_shift; for milliseconds, give frame_length_ms")
    for name in "frame_shift_ms", "frame_shift":
        if (milliseconds := given.take(name)) is not None:
            given.put(name, hop=int(rate * _number(name, milliseconds) / 1000))
    if (milliseconds := given.take("frame_length_ms")) is not None:
        samples = int(rate * _number("frame_length_ms", milliseconds) / 1000)
        given.put("frame_length_ms", frame_length=samples)
        given.options.setdefault("fft_length", 1 << max(samples - 1, 0).bit_length())
    given.choose("snip_edges", {True: {"framing": "whole"}, False: {"framing": "kaldi"}})
    given.choose("use_power", {True: {"magnitudes": False}, False: {"magnitudes": True}})
    given.choose("dither", {0: {}})
    windows = {"povey": "povey", "hamming": "hamming", "hanning": "hann", "rectangular": "boxcar",
               "blackman": "blackman"}
    given.choose("window_type", {theirs: {"window": ours} for theirs, ours in windows.items()})


def _ast(given: _Arguments) -> None:
    """The model takes (level - mean) / (2 std), and pads with a level of 0."""
    _kaldi(given)
    has_own_statistics = any(given.options.get(name) is not None for name in ("means", "deviations"))
    if has_own_statistics and "level_offset" not in given.options:
        raise TypeError("means and deviations would follow AST's own normalisation; to replace that, give mean and std")
    mean, deviation = given.take("mean"), given.take("std")
    if mean is not None:
        given.put("mean", level_offset=-_number("mean", mean))
    if deviation is not None:
        if _number("std", deviation) <= 0:
            raise ValueError(f"std is {deviation}; it must be positive")
        given.put("std", level_factor=0.5 / deviation)
    if mean is not None or deviation is not None:
        given.options.setdefault("pad_value", given.current("level_offset") * given.current("level_factor"))


def _whisper(given: _Arguments) -> None:
    given.require_even("n_fft")
    _window_follows_fft(given)


def _parakeet(given: _Arguments) -> None:
    """There `preemphasis` is over the whole signal. Ours is meant only if `signal_preemphasis` stands beside it."""
    given.require_even("n_fft")
    _fft_and_window(given, "win_length", window_follows=False)
    if "preemphasis" in given.options and "signal_preemphasis" not in given.options:
        given.put("preemphasis", signal_preemphasis=given.take("preemphasis") or 0)


def _clap(given: _Arguments) -> None:
    given.require_even("fft_window_size")
    if (length := given.take("fft_window_size")) is not None:
        given.put("fft_window_size", frame_length=length)


def _vocos(given: _Arguments) -> None:
    given.require_even("n_fft")
    _window_follows_fft(given)
    given.choose("padding", {"center": {"margin": 0}, "same": {"margin": "same"}})


@dataclass(frozen=True)
class _Program:
    renamed: dict[str, str] = field(default_factory=dict)  # from its name to ours, with the same value
    translate: Callable[[_Arguments], None] = lambda _: None  # for the arguments that are more than renamed


_MELS = {"hop_length": "hop", "n_mels": "bands"}
_LIBROSA = _MELS | {"fmin": "low_hz", "fmax": "high_hz"}
_KALDI = {"num_mel_bins": "bands", "num_bins": "bands", "low_freq": "low_hz", "high_freq": "high_hz",
          "use_energy": "energy", "remove_dc_offset": "remove_mean", "preemph_coeff": "preemphasis",
          "preemphasis_coefficient": "preemphasis"}

_PROGRAMS = {
    "whisper": _Program(_MELS | {"feature_size": "bands"}, _whisper),
    "librosa": _Program(_LIBROSA, _librosa),
    "librosa-mfcc": _Program(_LIBROSA | {"n_mfcc": "coefficients"}, _librosa_mfcc),
    "torchaudio": _Program(_MELS | {"f_min": "low_hz", "f_max": "high_hz", "mel_scale": "scale"}, _torchaudio),
    "kaldi": _Program(_KALDI, _kaldi),
    "kaldi-mfcc": _Program(_KALDI | {"num_ceps": "coefficients", "cepstral_lifter": "lifter"}, _kaldi),
    "parakeet": _Program({"hop_length": "hop", "feature_size": "bands"}, _parakeet),
    "seamless": _Program(_KALDI | {"stride": "stack", "padding_value": "pad_value"}, _kaldi),
    "speech2text": _Program(_KALDI, _kaldi),
    "ast": _Program(_KALDI | {"max_length": "clip_frames"}, _ast),
    "clap": _Program({"hop_length": "hop", "feature_size": "bands", "frequency_min": "low_hz",
                      "frequency_max": "high_hz"}, _clap),
    "sherpa": _Program(_KALDI | {"feature_dim": "bands"}, _kaldi),
    "hifigan": _Program({"hop_size": "hop", "num_mels": "bands", "fmin": "low_hz", "fmax": "high_hz"},
                        lambda given: _fft_and_window(given, "win_size", window_follows=True)),
    "vocos": _Program(_MELS, _vocos),
    "vggish": _Program({"num_mel_bins": "bands", "lower_edge_hertz": "low_hz", "upper_edge_hertz": "high_hz",
                        "log_offset": "log_addend"}),
}


def in_our_names(preset: str | None, preset_fields: Options, options: Options) -> Options:
    """Returns the options, with those that have a name of the preset's program turned into ours."""
    program = _PROGRAMS.get(preset or "", _Program())
    given = _Arguments(options, preset_fields)
    for theirs, ours in program.renamed.items():
        if theirs in given.options:
            value = given.take(theirs)
            if value is not None:
                given.put(theirs, **{ours: value})
            elif ours == "high_hz":  # In each program, None is Nyquist.
                given.put(theirs, high_hz=0)
    program.translate(given)
    return given.options
