"""Reads a model's preprocessor_config.json. What its settings mean is in src/models, which the tool shares."""
import json
import numbers
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from . import _core

Config: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]

# A string of JSON, or a bracket outside any.
_STRING_OR_BRACKET = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?|[][{}]', re.DOTALL)


def _require_shallow(text: str) -> None:
    """Checks the nesting before the text is parsed, because `json` would recurse as deep as the text goes."""
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > _core.DEEPEST_NESTING:
            raise ValueError(f"it is nested more than {_core.DEEPEST_NESTING} deep")


def _parse(data: bytes) -> Mapping[str, Any]:
    if len(data) > _core.MOST_CONFIG_BYTES:
        raise ValueError(f"it has more than {_core.MOST_CONFIG_BYTES >> 20} MiB")
    try:
        text = data.decode(json.detect_encoding(data))
        _require_shallow(text)
        settings = json.loads(text, parse_int=float)
    except UnicodeDecodeError:
        raise ValueError("it is not in Unicode; save it as UTF-8") from None
    except json.JSONDecodeError as error:
        raise ValueError(f"it is not valid JSON, at line {error.lineno}, column {error.colno} ({error.msg})") from None
    if not isinstance(settings, dict):
        raise ValueError("it must hold one object of settings, in braces")
    return settings


def _load(path: Path) -> Mapping[str, Any]:
    if path.is_dir():
        path /= _core.CONFIG_NAME
    with path.open("rb") as file:
        data = file.read(_core.MOST_CONFIG_BYTES + 1)
    try:
        return _parse(data)
    except ValueError as error:
        raise ValueError(f"{path} cannot be read: {error}") from None


def _plain(value: object) -> object:
    """Returns a value as the library takes it. A collection is emptied, since none changes the features."""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, numbers.Real):
        return float(value)
    if isinstance(value, str):
        return _printable(value)
    return None if value is None else []


def _printable(text: str) -> str:
    """Escapes what a message could not show, such as a control character or half of a surrogate pair."""
    return text if text.isprintable() else repr(text)[1:-1]


def settings_of(config: Config) -> dict[str, Any]:
    """Returns the extractor's settings from a file, a model's folder or a mapping. They are plain values of JSON."""
    settings = config if isinstance(config, Mapping) else _load(Path(config))
    if isinstance(inner := settings.get("feature_extractor"), Mapping):  # as in a processor_config.json
        settings = inner
    return {_printable(str(name)): _plain(value) for name, value in settings.items()}


def rate_of(settings: dict[str, Any]) -> float:
    """Returns the sample rate that the extractor takes."""
    return float(_core.config_fields(settings, [])[0]["sample_rate"])
