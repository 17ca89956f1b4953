"""Finds the outputs that would replace an input of the same run, under whatever names the two are given.

An output appears by a rename, which replaces one entry of one folder. That harms an input if the entry is the input's
own, or is a symbolic link on the way to it.
"""
import functools
import os
from collections.abc import Callable, Iterator

# The system follows no more links than this in a row.
MOST_LINKS = 40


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
    real_folder = functools.cache(os.path.realpath)

    def entry_of(path: str) -> str:
        folder, name = os.path.split(path)
        return os.path.join(real_folder(folder), name)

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
