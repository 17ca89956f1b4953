"""Tells where the names of a run's files lead, and which outputs would land on an input or on each other.

An output appears by a rename, which replaces one entry of one folder. That harms an input if the entry is the input's
own, or is a symbolic link on the way to it. Two outputs have one entry if a link joins their folders, or if their names
differ only in case and the file system ignores that.
"""
import functools
import os
from collections.abc import Callable, Iterator

# The system follows no more links than this in a row.
MOST_LINKS = 40


def absolute(name: str | os.PathLike[str]) -> str:
    """Returns an absolute path to the same file, with no "." or "..". Links stay as they are spelled where they can.

    os.path.abspath would drop "link/..", which leads to the folder around the link's target everywhere but on Windows.
    """
    name = os.fspath(name)
    if os.name == "nt" or os.pardir not in name:
        return os.path.abspath(name)
    path = os.sep if os.path.isabs(name) else os.getcwd()
    for part in name.split(os.sep):
        if part == os.pardir and os.path.islink(path):
            path = os.path.realpath(path)
        path = os.path.normpath(os.path.join(path, part))
    return path


def are_one_file(first: str | os.PathLike[str], second: str | os.PathLike[str]) -> bool:
    try:
        return first == second or os.path.samefile(first, second)
    except (OSError, ValueError):
        return False


def _entry_finder() -> Callable[[str], str]:
    """Returns a function that follows the links of a path's folders, and not its own. It looks up each folder once."""
    real_folder = functools.cache(os.path.realpath)

    def entry_of(path: str) -> str:
        folder, name = os.path.split(path)
        return os.path.join(real_folder(folder), name)

    return entry_of


def _entries_on_the_way(path: str, entry_of: Callable[[str], str]) -> Iterator[str]:
    """Yields the path's own entry, and then each entry that it leads to as a symbolic link."""
    for _ in range(MOST_LINKS):
        entry = entry_of(path)
        yield entry
        try:
            path = os.path.join(os.path.dirname(entry), os.readlink(entry))
        except (OSError, ValueError):
            return


def _are_one_entry(first: str, second: str) -> bool:
    """Names that differ in case are one entry on some file systems."""
    try:
        return first == second or os.path.samestat(os.lstat(first), os.lstat(second))
    except OSError:
        return False


def outputs_that_are_inputs(target_of: dict[str, str]) -> dict[str, str]:
    """Takes the output of each input. For each input whose output is in the way of another, it returns that other."""
    entry_of = _entry_finder()
    inputs_at: dict[str, list[tuple[str, str]]] = {}
    for source in target_of:
        for entry in _entries_on_the_way(source, entry_of):
            if entry.casefold().endswith(".npy"):
                inputs_at.setdefault(entry.casefold(), []).append((entry, source))

    in_the_way = {}
    for source, target in target_of.items() if inputs_at else ():
        target_entry = entry_of(target)
        for entry, other in inputs_at.get(target_entry.casefold(), ()):
            if _are_one_entry(entry, target_entry):
                in_the_way[source] = other
    return in_the_way


def outputs_that_coincide(target_of: dict[str, str]) -> dict[str, str]:
    """Takes the output of each input. For each input that shares its output with another file, it returns that other.

    Outputs that differ only in case are found once they exist, for only then does the file system tell.
    """
    entry_of = _entry_finder()
    first_at: dict[str, tuple[str, str]] = {}
    shared = {}
    for source, target in target_of.items():
        entry = entry_of(target)
        other_entry, other = first_at.setdefault(entry.casefold(), (entry, source))
        if not are_one_file(source, other) and _are_one_entry(entry, other_entry):
            shared[source], shared[other] = other, source
    return shared
