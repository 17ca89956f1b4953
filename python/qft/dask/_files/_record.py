"""The record of what an output was made from.

An output is a plain .npy file, so its record is a small file of JSON, at the same path under .qft-records. The two
cannot appear in one step. So a record also names the very output that it describes, and vouches for no other: after a
kill between the two, or an edit of the output, the output just counts as having no record.
"""
import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path

from ._drafts import Drafts

RECORDS = ".qft-records"


@dataclass(frozen=True)
class Record:
    input_sha256: str
    input_stamp: str | None  # see _contents; None if the input was too young to have one
    settings: str  # their digest
    reader: str  # its identity
    notes: list[str]  # what the reader made good, such as a gap
    output_sha256: str
    output_stamp: str


def output_stamp(status: os.stat_result) -> str:
    """Returns what tells an output from any that replaces it. It survives the rename of the output's draft."""
    return f"{status.st_size},{status.st_mtime_ns},{status.st_ino}"


def record_path(folder: Path, output: Path) -> Path:
    # The suffix is as long as the output's, so the name fits wherever that one does.
    return folder / RECORDS / output.relative_to(folder).with_suffix(".qft")


def read_record(path: Path) -> Record | None:
    """Returns None if the record is missing or damaged."""
    try:
        fields = json.loads(path.read_bytes())
        return Record(**{name: fields[name] for name in Record.__dataclass_fields__})
    except (OSError, ValueError, KeyError, TypeError):
        return None


def write_record(path: Path, record: Record, drafts: Drafts) -> None:
    """A record that a power cut loses costs only the making of its output, so it does not wait for the disk."""
    with drafts.new() as (draft, file):
        file.write(json.dumps(asdict(record)).encode() + b"\n")
        file.close()
        path.parent.mkdir(parents=True, exist_ok=True)
        os.replace(draft, path)
