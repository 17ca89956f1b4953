"""A worker's task: it brings the outputs of some files up to date, and tells of each that fails or has notes."""
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from .._sound import Reader, read_sound, with_either_decoder
from ._contents import Look
from ._drafts import Drafts
from ._extraction import Recipe, write_array
from ._record import NO_STAMP, Record, read_record, renew_stamp


class Outcome(NamedTuple):
    source: str
    failure: str | None = None
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Update:
    """What all the files of a run share."""

    recipe: Recipe
    settings_digest: str
    reader: Reader
    reader_identity: str
    drafts: Drafts

    def all(self, pairs: list[tuple[str, str]]) -> list[Outcome]:
        """Takes pairs of an input and its output. It leaves out the outcomes that have nothing to tell."""
        outcomes = (self._attempt(source, target) for source, target in pairs)
        return [outcome for outcome in outcomes if outcome.failure is not None or outcome.notes]

    def _attempt(self, source: str, target: str) -> Outcome:
        try:
            return Outcome(source, notes=self._one(Path(source), Path(target)))
        except Exception as error:
            leftover = "; its earlier output is kept, and may be out of date" if os.path.isfile(target) else ""
            return Outcome(source, failure=f"{str(error) or type(error).__name__}{leftover}")

    def _one(self, source: Path, target: Path) -> list[str]:
        """Makes the target current, and returns its notes."""
        look, record = Look.at(source), read_record(target)
        if record is not None and (record.settings, record.reader) != (self.settings_digest, self.reader_identity):
            record = None
        if record is not None and record.stamp == look.stamp:
            return record.notes

        self.drafts.require_running()
        digest = look.digest(self.drafts.require_running)
        if record is None or record.sha256 != digest:
            return self._write(look, digest, target)
        _require_same_stamp(look)
        if look.is_settled:
            renew_stamp(target, record, look.stamp)
        return record.notes

    def _write(self, look: Look, digest: str, target: Path) -> list[str]:
        with self.drafts.whole_or_nothing(target) as file:
            write = partial(write_array, self.recipe, look.source, self.drafts, file)
            notes = with_either_decoder(write) if self.reader is read_sound else write(self.reader)
            _require_same_stamp(look)
            if not look.is_settled and look.digest(self.drafts.require_running) != digest:
                raise _changed()
            record = Record(stamp=look.stamp if look.is_settled else NO_STAMP, size=look.size, sha256=digest,
                            settings=self.settings_digest, reader=self.reader_identity, notes=notes)
            file.write(record.to_bytes())
        return notes


def _changed() -> ValueError:
    return ValueError("it changed while it was being read; run again once it is complete")


def _require_same_stamp(look: Look) -> None:
    if Look.at(look.source).stamp != look.stamp:
        raise _changed()
