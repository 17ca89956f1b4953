"""Reads and writes qft-features.json, which holds a folder to one root of inputs and one set of options.

Users edit its root when their inputs move, so it is read however an editor saved it, and each error names the file and
the fix. Formats 1 and 2 have the same fields. Only in format 2 do the outputs have records.
"""
import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any

from ..._arrays import as_array
from ._drafts import Drafts
from ._names import absolute, are_one_file

FILE_NAME = "qft-features.json"
FORMAT = 2
KNOWN_FORMATS = 1, 2

_HOW_TO_WRITE_A_PATH = "write a path with forward slashes, or with each backslash doubled"


def _canonical(value: Any) -> Any:
    """Returns a value of JSON with all its numbers as floats, so that 1, 1.0 and true count as one setting."""
    if isinstance(value, dict):
        return {name: _canonical(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_canonical(item) for item in value]
    return float(value) if isinstance(value, int) else value


def _digest(settings: Any) -> str:
    text = json.dumps(_canonical(settings), sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def _first_outside(sources: list[str], top: Path) -> str | None:
    prefix = os.path.normcase(os.path.join(top, ""))
    return next((source for source in sources if not os.path.normcase(source).startswith(prefix)), None)


def _as_spelled_in(source: str, top: Path) -> Path:
    """Returns the name that an input's path has for the folder `top`. A link or a mount may give it another."""
    folders = Path(source).parents
    if top in folders:
        return top
    return next((folder for folder in folders if are_one_file(folder, top)), top)


class SettingsFile:
    """The settings file of one folder, as a run with these settings sees it."""

    def __init__(self, folder: Path, settings: dict[str, Any]) -> None:
        self._folder, self._path = folder, folder / FILE_NAME
        self._settings = json.loads(json.dumps(settings, default=lambda value: as_array(value).tolist()))

    def digest(self) -> str:
        """Returns the digest by which an output's record names these settings."""
        return _digest(self._settings)

    def settle(self, sources: list[str], root: Path | None, drafts: Drafts) -> Path:
        """Makes the file, or checks the run against it and migrates it. It returns the root of the inputs."""
        kept = self._read()
        is_unused = (kept is not None and drafts.refusal is None and not drafts.others_may_be_running()
                     and not any(self._folder.rglob("*.npy")))
        if kept is None or is_unused:
            top = root or Path(os.path.commonpath(list(set(map(os.path.dirname, sources)))))
            top = _as_spelled_in(sources[0], top)
            if outside := _first_outside(sources, top):
                raise ValueError(f"{outside} is not under {top}, the root of the inputs of {self._folder}")
            self._write({"format": FORMAT, "root": str(top), "settings": self._settings}, drafts, replace=is_unused)
            kept = self._read() or {}  # another run may have made the file first

        top = _as_spelled_in(sources[0], self._checked_root(kept, root))
        if outside := _first_outside(sources, top):
            raise ValueError(f"{outside} is not under {top}, the root of the inputs of {self._folder}; "
                             f"{self._advice_on_root(kept['root'])}")
        if kept["format"] != FORMAT:
            self._write(kept | {"format": FORMAT}, drafts, replace=True)
        return top

    def require_unchanged(self, top: Path) -> None:
        """Raises ValueError if another run has meanwhile taken the folder for other settings or other inputs."""
        if (kept := self._read()) is not None:
            self._checked_root(kept, top)

    def _checked_root(self, kept: dict[str, Any], root: Path | None) -> Path:
        """Returns the file's root, if the run has the file's settings and has asked for no other root."""
        if _digest(kept.get("settings")) != self.digest():
            raise ValueError(f"{self._folder} holds features with other settings, which {FILE_NAME} lists; "
                             "use another folder")
        top = Path(absolute(self._folder / os.path.expanduser(kept["root"])))
        if root is not None and not are_one_file(root, top):
            raise ValueError(f"{self._folder} holds the features of {top}, and not of {root}; use another folder, or "
                             f"{self._advice_on_root(kept['root'])}")
        return top

    def _advice_on_root(self, root: str) -> str:
        advice = f'if the inputs have moved, set "root" in {self._path} to their folder. It is {root!r}'
        if re.search(r"[\0-\x1f]", root):
            return f"{advice}, in which a backslash has become a control character; {_HOW_TO_WRITE_A_PATH}"
        if os.name != "nt" and re.search(r"^[A-Za-z]:|\\", root):
            return f"{advice}, a path of Windows; write the path that this machine has for that folder"
        if not os.path.isabs(os.path.expanduser(root)):
            return f"{advice}, a relative path, which counts from {self._folder}"
        return advice

    def _read(self) -> dict[str, Any] | None:
        """Returns the file's fields, or None if there is no such file."""
        try:
            # From bytes, json tells UTF-8, UTF-16 and UTF-32 apart, with or without a byte-order mark.
            kept = json.loads(self._path.read_bytes())
        except FileNotFoundError:
            return None
        except UnicodeDecodeError:
            raise ValueError(f"{self._path} is not in Unicode; save it as UTF-8") from None
        except json.JSONDecodeError as error:
            fix = _HOW_TO_WRITE_A_PATH if "escape" in error.msg else "mend it there, or delete the file"
            raise ValueError(f"{self._path} is not valid JSON, at line {error.lineno}, column {error.colno} "
                             f"({error.msg}); {fix}") from None
        if not (isinstance(kept, dict) and isinstance(kept.get("format"), int | float)
                and isinstance(kept.get("root"), str)):
            raise ValueError(f'{self._path} must hold a "format" that is a number, a "root" in quotes and the '
                             '"settings"; mend it, or delete the file')
        if kept["format"] not in KNOWN_FORMATS:
            raise ValueError(f"{self._path} has format {kept['format']!r}, and this version of qft reads formats up "
                             f"to {FORMAT}; upgrade qft, or use another folder")
        return kept

    def _write(self, fields: dict[str, Any], drafts: Drafts, replace: bool) -> None:
        """Gives each field a line, for the user who edits the root. The text is ASCII, which every editor keeps."""
        lines = ",\n".join(f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in fields.items())
        try:
            with drafts.whole_or_nothing(self._path, replace) as file:
                file.write(f"{{\n{lines}\n}}\n".encode())
        except OSError as error:
            raise OSError(error.errno, f"cannot write {self._path}: {error.strerror}") from None
