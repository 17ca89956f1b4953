"""Makes a file appear whole or not at all: it is written as a draft, and then renamed.

Each run keeps its drafts in a folder of its own, under .qft-drafts, and removes that folder when it ends. The folder of
a run that was killed is removed by a later run, but only when it is surely abandoned. On the same machine, a lock
tells that at once. Locks do not reach between machines on every file system, so for another machine a week must pass.
"""
import contextlib
import errno
import hashlib
import os
import shutil
import socket
import time
import uuid
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import locket

DRAFTS = ".qft-drafts"
ABANDONED_AFTER_SECONDS = 7 * 24 * 3600

# A run holds a lock on the first of these files. It makes the second once it has the lock.
_LOCK, _LOCK_IS_HELD = "lock", "locked"


class RunEndedError(Exception):
    """Tells a worker to stop, because the run that gave it its task has ended, as after Ctrl-C."""


@dataclass(frozen=True)
class Drafts:
    """The folder for the drafts of one run."""

    path: Path
    refusal: OSError | None = None  # why it could not be made, if the outputs' folder may only be read

    def require_running(self) -> None:
        if self.refusal is None and not self.path.exists():
            raise RunEndedError(f"the folder of its drafts, {self.path}, is gone, or this worker cannot see it")

    def others_may_be_running(self) -> bool:
        return any(path != self.path and path.is_dir() for path in self.path.parent.iterdir())

    @contextlib.contextmanager
    def new(self) -> Iterator[tuple[Path, IO[bytes]]]:
        """Opens a new draft for writing and reading. Unless it has been renamed, it is removed afterwards."""
        if self.refusal is not None:
            raise OSError(*self.refusal.args, self.refusal.filename)
        draft = self.path / uuid.uuid4().hex
        try:
            with open(draft, "x+b") as file:
                yield draft, file
        finally:
            with contextlib.suppress(OSError):  # if it stays, it goes with the run's folder
                draft.unlink()

    @contextlib.contextmanager
    def whole_or_nothing(self, target: Path, replace: bool = True) -> Iterator[IO[bytes]]:
        """Opens a file that becomes the target once all of it has been written, synced and closed.

        Without `replace`, a target that exists by then stays as it is.
        """
        with self.new() as (draft, file):
            yield file
            sync_and_close(file)
            target.parent.mkdir(parents=True, exist_ok=True)
            if replace:
                os.replace(draft, target)
            else:
                _publish_if_new(draft, target)


def sync_and_close(file: IO[bytes]) -> None:
    file.flush()
    os.fsync(file.fileno())
    file.close()


def _publish_if_new(draft: Path, target: Path) -> None:
    """Only a link is made in one step or refused. Where the file system has no links, a rename comes close."""
    try:
        os.link(draft, target)
    except OSError:
        if not target.exists():
            os.replace(draft, target)


def _this_machine() -> str:
    return hashlib.sha256(socket.gethostname().encode(errors="replace")).hexdigest()[:16]


def _is_abandoned(path: Path) -> bool:
    """Tells whether an entry of .qft-drafts belongs to no run that is still going."""
    if path.name.startswith(_this_machine()) and (path / _LOCK_IS_HELD).exists():
        try:
            with locket.lock_file(str(path / _LOCK), timeout=0):
                return True
        except locket.LockError:
            return False
    entries = [path, *path.iterdir()] if path.is_dir() else [path]
    return time.time() - max(entry.stat().st_mtime for entry in entries) > ABANDONED_AFTER_SECONDS


def _remove_abandoned(all_drafts: Path) -> None:
    for path in all_drafts.iterdir():
        with contextlib.suppress(OSError):  # it may be another user's, or another run may be removing it
            if _is_abandoned(path):
                _remove(path)


def _remove(path: Path) -> None:
    if not path.is_dir():
        path.unlink()
        return
    # A worker that has not yet noticed the end of its run may add a draft meanwhile.
    for _ in range(3):
        shutil.rmtree(path, ignore_errors=True)


@contextlib.contextmanager
def drafts_of_a_run(folder: Path) -> Iterator[Drafts]:
    """Makes a run's folder for drafts, inside the folder of its outputs, and removes it afterwards."""
    path = folder / DRAFTS / f"{_this_machine()}-{uuid.uuid4().hex}"
    refusal = None
    try:
        path.mkdir(parents=True)
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS):
            raise
        refusal = error
    if refusal is not None:  # the outputs that are current can still be found
        yield Drafts(path, refusal)
        return
    lock = contextlib.ExitStack()
    try:
        with contextlib.suppress(OSError):  # some file systems have no locks
            lock.enter_context(locket.lock_file(str(path / _LOCK), timeout=0))
            (path / _LOCK_IS_HELD).touch()
        _remove_abandoned(path.parent)
        yield Drafts(path)
    finally:
        # The outputs are finished by now, so a failure to tidy up must not hide them.
        with contextlib.suppress(OSError):
            lock.close()
        with contextlib.suppress(OSError):
            _remove(path)
