"""Writes the features of many files into a folder, and keeps them up to date.

The caller's process settles the folder's settings, names each file's output and hands the files to Dask's workers. Each
worker then decides by itself whether an output is current, because each output has a record of what it was made
from. docs/formats.md describes what is stored.
"""
import os
import warnings
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import dask
import numpy as np
from numpy.typing import DTypeLike

from ... import _core
from ..._checks import real_type
from ..._feature_options import FRAMES_FIRST, front_end_of, samples_in_use
from ..._features import Features
from ..._model_config import Config, rate_of, settings_of
from .._sound import Reader, read_sound
from ._drafts import drafts_of_a_run
from ._extraction import Recipe
from ._names import absolute, outputs_that_are_inputs, outputs_that_coincide
from ._reader_identity import identify
from ._settings import SettingsFile
from ._update import Outcome, Update

Name: TypeAlias = str | os.PathLike[str]

# A scheduler spends about a millisecond on each task, so a task of a larger corpus takes several files.
MOST_TASKS = 10_000
# A warning lists at most this many notes.
MOST_NOTES = 20


def _make_recipe(preset: str | None, config: Config | None, sample_rate: float | None, dtype: DTypeLike,
                 options: dict[str, Any]) -> Recipe:
    """Checks the options before any file is read. What depends on a file's own rate is checked with that file."""
    if config is None:
        rate = sample_rate or _core.preset_rate(preset or "") or None
    else:
        options = options | {"config": settings_of(config)}  # The folder keeps the settings, and not their path.
        rate = sample_rate or rate_of(options["config"])
    fields = Features(rate, preset, **options)._fields if rate else front_end_of(16000, preset, None, options).fields
    if fields["layout"] != FRAMES_FIRST and samples_in_use(fields) == 0:
        raise ValueError("files of any length are written with frames first; transpose them when you load them")
    return Recipe(preset, rate, options | {"dtype": real_type(dtype).name})


def _clashes_with_inputs(target_of: dict[str, str]) -> dict[str, str]:
    return {source: f"its output would replace the input {other}"
            for source, other in outputs_that_are_inputs(target_of).items()}


def _clashes_of_outputs(target_of: dict[str, str]) -> dict[str, str]:
    return {source: f"its output is the same file as that of {other}; rename one of the two, or use another folder"
            for source, other in outputs_that_coincide(target_of).items()}


def _run_on_workers(update: Update, pairs: list[tuple[str, str]]) -> list[Outcome]:
    tasks = min(len(pairs), MOST_TASKS)
    # Dask would search the paths for its own keys if they were arguments, so they are bound into the function.
    work = [dask.delayed(partial(update.all, pairs[first::tasks]), pure=False)() for first in range(tasks)]
    return [outcome for outcomes in dask.compute(*work) for outcome in outcomes]


def _report(outcomes: list[Outcome], file_count: int) -> None:
    """Warns of the notes, and raises RuntimeError if any file failed."""
    notes = sorted(f"{outcome.source}: {note}" for outcome in outcomes for note in outcome.notes)
    if len(notes) > MOST_NOTES:
        notes[MOST_NOTES:] = [f"and {len(notes) - MOST_NOTES} more notes, which the outputs' records hold"]
    if notes:
        warnings.warn("\n".join(notes), stacklevel=3)
    failures = sorted(f"{outcome.source}: {outcome.failure}" for outcome in outcomes if outcome.failure is not None)
    if failures:
        raise RuntimeError("\n".join([f"{len(failures)} of {file_count} files failed:", *failures]))


def features_of_files(files: Iterable[Name], folder: Name, preset: str | None = None, *,
                      sample_rate: float | None = None, root: Name | None = None, reader: Reader = read_sound,
                      reader_name: str | None = None, config: Config | None = None, dtype: DTypeLike = np.float32,
                      **options: Any) -> list[Path]:
    """Writes the features of root/a/b.wav to folder/a/b.wav.npy, as [channel][frame][value], and returns those paths.

    A file is skipped if its output was made from the same contents, with the same settings and the same reader. If
    any files fail, the rest are finished, and then a RuntimeError names those that failed.

    Files are resampled to `sample_rate`, or to the preset's rate if it has one. `root` is by default the files' common
    folder in the first run. `reader` takes a path, and returns the rate and the blocks of [channel][sample]. A reader
    is recognised by its code and the values that it uses, or if `reader_name` is given, by that text alone.

    In place of a preset, `config` gives a model's own settings, as for `Features.from_config`. Each channel then has
    the shape that the model's extractor gives a clip.

    >>> qft.dask.features_of_files([], "features", "whisper")
    []
    """
    if isinstance(files, str | os.PathLike):
        raise TypeError("files is one path; give a list")
    recipe = _make_recipe(preset, config, sample_rate, dtype, options)
    # The paths stay strings, because pathlib would take a minute over a million of them.
    sources, folder = [absolute(file) for file in files], Path(absolute(folder))
    if not sources:
        return []
    settings_file = SettingsFile(folder, recipe.settings())
    with drafts_of_a_run(folder) as drafts:
        top = settings_file.settle(sources, Path(absolute(root)) if root else None, drafts)
        top_length = len(os.path.join(top, ""))
        target_of = {source: os.path.join(folder, f"{source[top_length:]}.npy") for source in sources}
        clashes = _clashes_of_outputs(target_of) | _clashes_with_inputs(target_of)
        update = Update(folder, recipe, settings_file.digest(), reader, identify(reader, reader_name), drafts)
        outcomes = _run_on_workers(update, [pair for pair in target_of.items() if pair[0] not in clashes])
        settings_file.require_unchanged(top)
    clashes = _clashes_of_outputs(target_of) | clashes  # some show only now that the outputs exist
    outcomes += [Outcome(source, failure=clash) for source, clash in clashes.items()]
    _report(outcomes, len(target_of))
    return [Path(target_of[source]) for source in sources]
