"""A worker's task: it brings the outputs of some files up to date, and tells of each that fails or has notes."""
import contextlib
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from .._sound import Reader, read_sound, with_either_decoder
from ._contents import Look, file_digest
from ._drafts import Drafts, sync_and_close
from ._extraction import Recipe, write_array
from ._record import Record, output_stamp, read_record, record_path, write_record


class Outcome(NamedTuple):
    source: str
    failure: str | None = None
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Update:
    """What all the files of a run share."""

    folder: Path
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
        look, record_file = Look.at(source), record_path(self.folder, target)
        record = read_record(record_file)
        # The output's stamp is taken before it is read, so that a change in between cannot hide behind it.
        stamp = output_stamp(target.stat()) if target.is_file() else None
        if record is None or stamp is None or not self._describes(record, target, stamp):
            return self._write(look, self._digest_of(look), target)

        renewed = replace(record, output_stamp=stamp)
        if record.input_stamp != look.stamp:
            digest = self._digest_of(look)
            if digest != record.input_sha256:
                return self._write(look, digest, target)
            _require_same_stamp(look)
            renewed = replace(renewed, input_stamp=look.lasting_stamp())
        if renewed != record:
            with contextlib.suppress(OSError):  # without the new stamps, the next run only reads the files again
                write_record(record_file, renewed, self.drafts)
        return record.notes

    def _describes(self, record: Record, target: Path, stamp: str) -> bool:
        """Tells whether the record is of this very output, and has the run's settings and reader."""
        if (record.settings, record.reader) != (self.settings_digest, self.reader_identity):
            return False
        return record.output_stamp == stamp or record.output_sha256 == file_digest(target, self.drafts.require_running)

    def _digest_of(self, look: Look) -> str:
        self.drafts.require_running()
        return look.digest(self.drafts.require_running)

    def _write(self, look: Look, digest: str, target: Path) -> list[str]:
        """The output is renamed last, so that the earlier one survives a failure of any step."""
        with self.drafts.new() as (draft, file):
            write = partial(write_array, self.recipe, look.source, self.drafts, file)
            notes = with_either_decoder(write) if self.reader is read_sound else write(self.reader)
            sync_and_close(file)
            _require_same_stamp(look)
            if not look.is_settled and self._digest_of(look) != digest:
                raise _changed()

            # An output that already has these bytes stays, so that what was built from it need not be built again.
            output_digest = file_digest(draft, self.drafts.require_running)
            kept_stamp = self._stamp_if_it_has(output_digest, target)
            record = Record(input_sha256=digest, input_stamp=look.lasting_stamp(), settings=self.settings_digest,
                            reader=self.reader_identity, notes=notes, output_sha256=output_digest,
                            output_stamp=kept_stamp or output_stamp(draft.stat()))
            write_record(record_path(self.folder, target), record, self.drafts)
            if kept_stamp is None:
                target.parent.mkdir(parents=True, exist_ok=True)
                os.replace(draft, target)
        return notes

    def _stamp_if_it_has(self, digest: str, output: Path) -> str | None:
        try:
            stamp = output_stamp(output.stat())
            return stamp if output.is_file() and file_digest(output, self.drafts.require_running) == digest else None
        except OSError:
            return None


def _changed() -> ValueError:
    return ValueError("it changed while it was being read; run again once it is complete")


def _require_same_stamp(look: Look) -> None:
    if Look.at(look.source).stamp != look.stamp:
        raise _changed()
