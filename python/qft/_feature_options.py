"""The options of `Features`: checks the user's, and lays them over a preset's as the fields of qft_feature_options."""
import numbers
from typing import Any, TypeAlias

import numpy as np

from . import _core
from ._arrays import as_real, dense
from ._checks import choose, numbered
from ._windows import is_named, name_and_parameters, window_values

Fields: TypeAlias = dict[str, Any]

ENUMS = {"framing": numbered("whole", "zeros", "reflect", "kaldi", "whole_fft"),
         "scale": numbered("slaney", "htk", "kaldi"),
         "norm": numbered("peak", "area"),
         "log": numbered(None, "natural", "log10", "db"),
         "layout": numbered("frames_first", "bands_first")}
FRAMES_FIRST = ENUMS["layout"]["frames_first"]


def _as_field(name: str, value: Any, default: object) -> Any:
    """Converts an option to the type of its default. A window or a filterbank is passed on as it is."""
    if name in ENUMS:
        return choose(name, value, ENUMS[name])
    is_number = isinstance(value, numbers.Real | np.bool_)
    if isinstance(default, int):
        if not is_number or value < 0 or value % 1 != 0:
            raise ValueError(f"{name} is {value!r}; it must be a count")
        return int(value)
    if isinstance(default, float):
        if not is_number:
            raise ValueError(f"{name} is {value!r}; it must be a number")
        return float(value)
    return value


def fields_of(sample_rate: float, preset: str | None, options: dict[str, Any]) -> Fields:
    """Returns the preset's fields, with the options in their places. The field `format` follows from the samples."""
    fields = _core.preset_fields(preset or "", float(sample_rate))
    names = fields.keys() - {"format"}
    for name, value in options.items():
        if name not in names:
            raise TypeError(f"{name!r} is no option; there are {', '.join(sorted(names))}")
        fields[name] = _as_field(name, value, fields[name])
    return fields


def settle_window(fields: Fields) -> None:
    """Turns the window into a text such as "kaiser:8" if the library has it, and otherwise into values of our own."""
    window = fields["window"]
    if is_named(window) and name_and_parameters(window)[0] in _core.WINDOWS:
        fields["window"] = ":".join(map(str, name_and_parameters(window)))
    else:
        fields["window"] = window_values(window, fields["frame_length"]).copy()


def settle_filterbank(fields: Fields, stated_bands: int | None) -> None:
    """Turns a filterbank, if there is one, into an array of our own, whose rows give the number of bands."""
    if fields["filterbank"] is None:
        return
    filterbank = dense(as_real(fields["filterbank"]), float).copy()
    if filterbank.ndim != 2 or stated_bands not in (None, len(filterbank)):
        raise ValueError(f"the filterbank has shape {filterbank.shape}; it must be (bands, bins)")
    fields["filterbank"], fields["bands"] = filterbank, len(filterbank)
