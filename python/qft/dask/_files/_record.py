"""The record of what an output was made from, which is one line of JSON after the array in its .npy file.

Because the two are one file, which appears by one rename, they cannot disagree. numpy reads as many values as the
array's header states, and never looks at the rest.
"""
import contextlib
import json
import math
import os
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO

import numpy as np

from ._contents import STAMP_DIGITS

# The stamp of an input that was too young to have one. No input matches it.
NO_STAMP = "0" * STAMP_DIGITS

# A record starts with these bytes, so its stamp lies at a known place.
_BEFORE_THE_STAMP = b'{"stamp": "'


@dataclass(frozen=True)
class Record:
    stamp: str  # of the input; see _contents
    size: int  # of the input, in bytes
    sha256: str  # of the input
    settings: str  # their digest
    reader: str  # its identity
    notes: list[str]  # what the reader made good, such as a gap

    def to_bytes(self) -> bytes:
        return json.dumps(asdict(self)).encode() + b"\n"


def _seek_record(file: IO[bytes]) -> None:
    """Goes from the start of a .npy file to the end of its array."""
    np.lib.format.read_magic(file)  # type: ignore[no-untyped-call, unused-ignore]
    shape, _, dtype = np.lib.format.read_array_header_1_0(file)  # type: ignore[no-untyped-call, unused-ignore]
    file.seek(math.prod(shape) * dtype.itemsize, os.SEEK_CUR)


def _parse(line: bytes) -> Record:
    fields = json.loads(line)
    return Record(**{name: fields[name] for name in Record.__dataclass_fields__})


def read_record(output: Path) -> Record | None:
    """Returns the output's record. There is none if the output is missing, damaged, or of format 1."""
    try:
        with open(output, "rb") as file:
            _seek_record(file)
            return _parse(file.readline())
    except Exception:  # numpy raises errors of many types for a damaged header
        return None


def renew_stamp(output: Path, record: Record, stamp: str) -> None:
    """Stores the new stamp of an input whose contents have proved the same, so that they need not be read again.

    This is the one write into a finished output. It is safe to cut short, because a part of a stamp matches no input.
    If it fails, the next run only reads the input again.
    """
    with contextlib.suppress(Exception):
        with open(output, "r+b") as file:
            before = os.fstat(file.fileno())
            _seek_record(file)
            start, line = file.tell(), file.readline()
            if _parse(line) != record or not line.startswith(_BEFORE_THE_STAMP):
                return  # another run has replaced the output meanwhile
            file.seek(start + len(_BEFORE_THE_STAMP))
            file.write(stamp.encode())
            file.flush()
            # The features have not changed, so what is built from them need not be built again.
            if os.utime in os.supports_fd:
                os.utime(file.fileno(), ns=(before.st_atime_ns, before.st_mtime_ns))
