"""Features of files. Each streams through a worker, and its output appears in one step."""
import contextlib
import hashlib
import json
import os
import shutil
import tempfile
import uuid
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO, Any, TypeAlias

import dask
import numpy as np
from numpy.typing import DTypeLike

from .. import _core
from .._arrays import Array, as_real, require_time_last
from .._checks import real_type
from .._feature_options import fields_of
from .._features import Features, FeatureStream
from ._resampling import resampled
from ._sound import read_sound

Name: TypeAlias = str | os.PathLike[str]
Reader: TypeAlias = Callable[[Path], tuple[float, Iterable[Array]]]
MOST_TASKS = 10_000  # a scheduler spends about a millisecond on each
SETTINGS, DRAFTS = "qft-features.json", ".qft-drafts"


@contextlib.contextmanager
def _whole_or_nothing(target: Path, folder: Path) -> Iterator[IO[bytes]]:
    draft = folder / DRAFTS / f"{_draft_stem(target)}.{uuid.uuid4().hex}"
    try:
        with open(draft, "xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        target.parent.mkdir(parents=True, exist_ok=True)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _draft_stem(target: Path) -> str:
    return hashlib.sha256(os.fsencode(target)).hexdigest()[:32]


def _as_block(samples: Array) -> Array:
    block = np.atleast_2d(as_real(samples))
    require_time_last(block)
    return block


@dataclass(frozen=True)
class _Recipe:
    folder: Path
    rate: float | None
    preset: str | None
    options: dict[str, Any]
    reader: Reader

    def frames(self, source: Path, peaks: list[float]) -> Iterator[tuple[list[FeatureStream], list[Array]]]:
        """Each block's frames, for each channel."""
        rate, given = self.reader(source)
        blocks: Iterable[Array] = map(_as_block, [given] if isinstance(given, np.ndarray) else given)
        extractor = Features(self.rate or rate, self.preset, **self.options)
        streams: list[FeatureStream] = []
        for block in blocks if rate == extractor.sample_rate else resampled(blocks, rate, extractor.sample_rate):
            if not streams:
                streams = [extractor.stream(block.dtype) for _ in block]
                for stream, peak in zip(streams, peaks):
                    stream.set_peak(peak)
            yield streams, [stream.push(row) for stream, row in zip(streams, block, strict=True)]
        if not streams:
            raise ValueError("the reader gave no block")
        yield streams, [stream.finish() for stream in streams]

    def write(self, source: Path, target: Path, ranged: bool) -> None:
        peaks: list[float] = []
        for streams, _ in self.frames(source, []) if ranged else ():
            peaks = [stream.peak for stream in streams]
        with contextlib.ExitStack() as stack:
            planes: list[IO[bytes]] = []
            count = 0
            for _, frames in self.frames(source, peaks):
                while len(planes) < len(frames):
                    planes.append(stack.enter_context(tempfile.TemporaryFile(dir=self.folder / DRAFTS)))
                count += len(frames[0])
                for plane, values in zip(planes, frames):
                    plane.write(values.tobytes())
            with _whole_or_nothing(target, self.folder) as file:
                shape = len(planes), count, values.shape[1]
                np.lib.format.write_array_header_1_0(  # type: ignore[no-untyped-call, unused-ignore]
                    file, {"descr": values.dtype.str, "fortran_order": False, "shape": shape})
                for plane in planes:
                    plane.seek(0)
                    shutil.copyfileobj(plane, file)


def _write_all(recipe: _Recipe, ranged: bool, pairs: list[tuple[str, str]]) -> list[str]:
    failures = []
    for source, target in pairs:
        try:
            status = os.stat(source)
            changed = max(status.st_mtime_ns, status.st_ctime_ns)  # a copy may bring an old time of its own
            if not os.path.exists(target) or os.stat(target).st_mtime_ns < changed:
                recipe.write(Path(source), Path(target), ranged)
        except Exception as error:
            failures.append(f"{source}: {error}")
    return failures


def _settle(folder: Path, sources: list[Path], root: Name | None, settings: dict[str, Any]) -> Path:
    """Holds a folder to one set of options, and returns the root of its inputs."""
    settings = json.loads(json.dumps(settings, default=lambda value: np.asarray(value).tolist()))
    kept = json.loads((folder / SETTINGS).read_bytes()) if (folder / SETTINGS).exists() else None
    if kept is not None and not any(folder.rglob("*.npy")):
        kept = None
    if kept is not None and (kept.get("format"), kept.get("settings")) != (1, settings):
        raise ValueError(f"{folder} holds features with other settings, which {SETTINGS} lists; use another folder")
    top = Path(os.path.abspath(root or (kept["root"] if kept else os.path.commonpath([p.parent for p in sources]))))
    if kept is not None and str(top) != kept["root"]:
        raise ValueError(f"{folder} holds the features of {kept['root']}, and not of {top}; use another folder")
    for source in sources:
        if not source.is_relative_to(top):
            raise ValueError(f"{source} is not under {top}, the root of the inputs of {folder}")
    (folder / DRAFTS).mkdir(parents=True, exist_ok=True)
    if kept is None:
        with _whole_or_nothing(folder / SETTINGS, folder) as file:
            file.write(json.dumps({"format": 1, "root": str(top), "settings": settings}).encode())
    return top


def features_of_files(files: Iterable[Name], folder: Name, preset: str | None = None, *,
                      sample_rate: float | None = None, root: Name | None = None, reader: Reader = read_sound,
                      dtype: DTypeLike = np.float32, **options: Any) -> list[Path]:
    """Writes the features of root/a/b.wav to folder/a/b.wav.npy, as [channel][frame][value], and returns those paths.

    A file is skipped unless it changed after its output. If any fail, the rest are finished, and RuntimeError names
    them. Files are resampled to `sample_rate`, or to the one rate of the preset if it has one. `root` is by default
    their common folder in the first run. `reader` takes a path, and returns its rate and blocks of [channel][sample].

    >>> qft.dask.features_of_files([], "features", "whisper")
    []
    """
    if isinstance(files, str | os.PathLike):
        raise TypeError("files is one path; give a list")
    rate = sample_rate or _core.preset_rate(preset or "") or None
    # What depends on a file's own rate can only be checked with that file.
    fields = Features(rate, preset, **options)._fields if rate else fields_of(16000, preset, options)
    options |= {"dtype": real_type(dtype).name}
    if fields["layout"]:
        raise ValueError("files are written with frames first; transpose them when you load them")
    sources, folder = [Path(os.path.abspath(file)) for file in files], Path(os.path.abspath(folder))
    if not sources:
        return []
    top = _settle(folder, sources, root, {"preset": preset, "sample_rate": rate, "options": options})
    targets = [folder / f"{source.relative_to(top)}.npy" for source in sources]
    pairs = list(dict(zip(map(str, sources), map(str, targets))).items())
    recipe, tasks = _Recipe(folder, rate, preset, options, reader), min(len(pairs), MOST_TASKS)
    write = partial(_write_all, recipe, fields["range"] != 0)
    work = [dask.delayed(partial(write, pairs[i::tasks]), pure=False)() for i in range(tasks)]
    failures = sorted(failure for part in dask.compute(*work) for failure in part)
    ours = set(map(_draft_stem, targets))
    for draft in (folder / DRAFTS).iterdir():  # left by workers that died
        if draft.stem in ours:
            draft.unlink(missing_ok=True)
    if failures:
        raise RuntimeError("\n".join([f"{len(failures)} of {len(pairs)} files failed:", *failures]))
    return targets
