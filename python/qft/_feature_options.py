"""The options of `Features`: checks the user's, and lays them over a preset's or a config's.

The result is the fields of qft_feature_options. The library sets each from text, so that it alone knows the names of
the enums, and which options change along with another.
"""
import numbers
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from . import _core
from ._arrays import Array, as_real, dense
from ._program_names import Options, in_our_names
from ._windows import is_named, name_and_parameters, window_values

Fields: TypeAlias = dict[str, Any]

# Values of qft_feature_layout and of qft_feature_normalization.
FRAMES_FIRST = 0
NOT_NORMALIZED, BY_MEAN, BY_DEVIATION, BY_MEAN_AND_DEVIATION, BY_FIXED_STATISTICS = range(5)

ARRAYS = "filterbank", "means", "deviations"
_ENUMS = "fill", "framing", "scale", "norm", "log", "normalization", "layout"
_FLAGS = ("drop_last_frame", "remove_mean", "symmetric_window", "magnitudes", "allow_empty_bands", "energy",
          "unbiased_variance", "add_masked_frame")
_WORDS = {"true": True, "false": False, "none": None}


class FrontEnd(NamedTuple):
    """The fields, and what a model's config asks beyond them. src/models/front_end.h has the details."""

    fields: Fields
    copies: int = 0
    long_clip_refusal: str = ""


def library_name(window: Any) -> str | None:
    """Returns the window as a text such as "kaiser:8", or None if the library does not have it by name."""
    if not is_named(window):
        return None
    text = ":".join(map(str, name_and_parameters(window)))
    return text if text.partition(":")[0] in (*_core.WINDOWS, "povey") else None


def _as_text(name: str, value: Any, default: object) -> str:
    """Checks an option against the type of its default, and writes it as the library reads it."""
    if name == "window":  # One that has values of its own replaces the preset's as any other would.
        return library_name(value) or "boxcar"
    if name in _ENUMS or (name == "margin" and isinstance(value, str)):
        return "none" if value is None else str(value)
    is_number = isinstance(value, numbers.Real | np.bool_)
    if isinstance(default, float):
        if not is_number:
            raise ValueError(f"{name} is {value!r}; it must be a number")
        return repr(float(value))
    if not is_number or value < 0 or value % 1 != 0:
        raise ValueError(f"{name} is {value!r}; it must be {'True or False' if name in _FLAGS else 'a count'}")
    return str(int(bool(value) if name in _FLAGS else value))


def _changes(options: Options, defaults: Fields) -> list[tuple[str, str]]:
    """Returns the options that are no arrays, as text."""
    names = defaults.keys() - {"format"}
    if unknown := options.keys() - names:
        raise TypeError(f"{min(unknown)!r} is no option; there are {', '.join(sorted(names))}, and for a preset "
                        "the names of its own program, which docs/python.md lists")
    if options.get("means") is not None or options.get("deviations") is not None:
        options = {"normalization": "fixed"} | options
    return [(name, _as_text(name, value, defaults[name])) for name, value in options.items() if name not in ARRAYS]


def front_end_of(sample_rate: float, preset: str | None, config: dict[str, Any] | None, options: Options) -> FrontEnd:
    """Lays the options over the preset's, or over those of a config's settings, which has a rate of its own."""
    if config is None:
        fields = _core.preset_fields(preset or "", float(sample_rate), [])
        if not options:
            return FrontEnd(fields)
        options = in_our_names(preset, fields, options)
        front_end = FrontEnd(_core.preset_fields(preset or "", float(sample_rate), _changes(options, fields)))
    else:
        fields = _core.config_fields(config, [])[0]
        if preset is not None:
            raise TypeError("give a preset or a config, and not both")
        if sample_rate != fields["sample_rate"]:
            raise ValueError(f"the config takes samples at {fields['sample_rate']:g} Hz, not {sample_rate:g} Hz; "
                             "resample them first")
        front_end = FrontEnd(*_core.config_fields(config, _changes(options, fields)))
    _settle_window(front_end.fields, options)
    _settle_filterbank(front_end.fields, options)
    _settle_statistics(front_end.fields, options)
    return front_end


def _settle_window(fields: Fields, options: Options) -> None:
    """Makes the window a text such as "kaiser:8" if the library has it, and otherwise values of our own."""
    if "window" not in options:
        return
    window, n = options["window"], fields["frame_length"]
    if (name := library_name(window)) is None:
        fields["window"] = window_values(window(n) if callable(window) else window, n,
                                         symmetric=fields["symmetric_window"]).copy()
    elif name != "povey":  # which the library has turned into Hann's window and an exponent
        fields["window"] = name


def _settle_filterbank(fields: Fields, options: Options) -> None:
    """Turns a filterbank, if there is one, into an array of our own, whose rows give the number of bands."""
    if options.get("filterbank") is None:
        return
    filterbank = dense(as_real(options["filterbank"]), float).copy()
    if filterbank.ndim != 2 or options.get("bands") not in (None, len(filterbank)):
        raise ValueError(f"the filterbank has shape {filterbank.shape}; it must be (bands, bins)")
    fields["filterbank"], fields["bands"] = filterbank, len(filterbank)


def _settle_statistics(fields: Fields, options: Options) -> None:
    for name in "means", "deviations":
        if options.get(name) is not None:
            fields[name] = for_each_value(name, options[name], fields)


def unstacked_width(fields: Fields) -> int:
    """Returns the number of values in a frame before stacking."""
    return int(fields["coefficients"] or fields["bands"] + fields["energy"])


def for_each_value(name: str, given: Any, fields: Fields) -> Array:
    """Returns an array of our own with a number for each value of a frame. One number stands for them all."""
    array, width = as_real(given), unstacked_width(fields)
    if array.shape not in ((), (width,)):
        raise ValueError(f"the {name} have shape {array.shape}; give one number, or one for each of {width} values")
    return np.broadcast_to(array, width).astype(float)


def needs_clip_statistics(fields: Fields) -> bool:
    """Tells whether the options normalise by a clip's own statistics."""
    return fields["normalization"] not in (NOT_NORMALIZED, BY_FIXED_STATISTICS)


def samples_in_use(fields: Fields) -> int:
    """Returns a number of samples past which none changes a clip's features, or 0 if the options do not cut a clip."""
    if fields["clip_samples"] != 0:
        return int(fields["clip_samples"])
    if fields["clip_frames"] == 0:
        return 0
    return int((fields["clip_frames"] + 1) * fields["hop"] + max(fields["fft_length"], fields["frame_length"]))


def _from_text(text: str) -> Any:
    if text in _WORDS:
        return _WORDS[text]
    name, _, parameter = text.partition(":")
    if parameter:
        return name, float(parameter)
    for number in int, float:
        try:
            return number(text)
        except ValueError:
            pass
    return text


def resolved(settings: str, fields: Fields) -> Options:
    """Turns the library's lines of settings into options, with copies of the arrays in the fields."""
    lines = (line.split(" = ") for line in settings.splitlines())
    return {name: fields[name].copy() if isinstance(fields[name], np.ndarray) else _from_text(text)
            for name, text in lines}
