"""Tells whether an input is still what it was.

An input is known by the digest of its contents, which survives a move or a copy. Reading a whole corpus for each run
would be slow, so an input also has a stamp, made of its size, its times and its inode. While the stamp stays the same,
so do the contents. A reader may take a folder as one input, and then all the files in it count.
"""
import hashlib
import os
import stat
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

_STAMP_DIGITS = 32
# A file system's clock has steps of up to two seconds. A file that is younger could change again and keep its stamp.
SETTLING_SECONDS = 3
_READ_BYTES = 1 << 20


@dataclass(frozen=True)
class Look:
    """What the file system tells of an input at one moment."""

    source: Path
    files: list[Path]
    stamp: str
    is_settled: bool  # whether any later change must alter the stamp

    @classmethod
    def at(cls, source: Path) -> "Look":
        now, own_status = time.time(), source.stat()
        if stat.S_ISDIR(own_status.st_mode):
            paths = sorted(source.rglob("*"), key=Path.as_posix)
            files = [path for path in paths if path.is_file()]
            statuses = [path.stat() for path in [source, *paths]]
        elif stat.S_ISREG(own_status.st_mode):
            files, statuses = [source], [own_status]
        else:
            raise ValueError("it is a pipe or a device, and not a file")
        # The number of the device is left out, because it differs between machines that share the file.
        facts = " ".join(f"{each.st_size},{each.st_mtime_ns},{each.st_ctime_ns},{each.st_ino}" for each in statuses)
        last_change = max(max(each.st_mtime, each.st_ctime) for each in statuses)
        return cls(source, files, stamp=hashlib.sha256(facts.encode()).hexdigest()[:_STAMP_DIGITS],
                   is_settled=now - last_change > SETTLING_SECONDS)

    def lasting_stamp(self) -> str | None:
        """Returns the stamp if a later run can rely on it."""
        return self.stamp if self.is_settled else None

    def digest(self, between_blocks: Callable[[], None]) -> str:
        """Reads the contents, and returns their SHA-256. For a folder, it covers each file's name and digest."""
        if self.files == [self.source]:
            return file_digest(self.source, between_blocks)
        whole = hashlib.sha256()
        for path in self.files:
            name = os.fsencode(path.relative_to(self.source).as_posix())
            whole.update(name + b"\0" + file_digest(path, between_blocks).encode())
        return whole.hexdigest()


def file_digest(path: Path, between_blocks: Callable[[], None]) -> str:
    digest = hashlib.sha256()
    with open(path, "rb") as file:
        while block := file.read(_READ_BYTES):
            digest.update(block)
            between_blocks()
    return digest.hexdigest()
