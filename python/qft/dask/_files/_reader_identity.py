"""Names a reader by a text that changes when the reader does, so that its outputs are made again.

A function's name is not enough: two lambdas share one, and an edited function keeps its own. So the text is a digest of
the reader's code and of the values that the code uses: its defaults, its closure, the globals that it names, and the
state of a callable object. Functions and classes are followed in the same way if they come from the reader's own module
or from the main script. Those of other modules count by name alone. Nothing in the digest depends on the process, a
file's path or a line's number.
"""
import copyreg
import dis
import functools
import hashlib
import inspect
import types
from collections.abc import Iterator, MappingView
from typing import Any

import numpy as np

from .._sound import Reader, read_sound

# Its number goes up whenever the default reader comes to give other samples for a file that it accepted.
DEFAULT_READER = "qft 1"

_PLAIN_TYPES = type(None), bool, int, float, complex, str, bytes, type(Ellipsis)
# The instructions that read a variable from outside a function, or from outside the body of a class in it.
_OUTER_LOADS = "LOAD_GLOBAL", "LOAD_DEREF", "LOAD_NAME", "LOAD_CLASSDEREF", "LOAD_FROM_DICT_OR_DEREF"
_COLLECTING_METHODS = "append", "add", "extend"
# Values that lie deeper than this count by their type alone.
_MOST_DEPTH = 30


def _instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    """Yields the instructions of a function, and then those of the functions inside it."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _instructions(constant)


def _settings_of(function: types.FunctionType) -> dict[str, Any]:
    """Returns the variables outside a function that it reads.

    A variable that the function assigns to, or only appends to, is its own working state, such as a count of its calls.
    That differs from one run to the next, and is left out.
    """
    instructions = list(_instructions(function.__code__))
    read, assigned = set(), set()
    for instruction, following in zip(instructions, instructions[1:]):
        collects = following.opname in ("LOAD_ATTR", "LOAD_METHOD") and following.argval in _COLLECTING_METHODS
        if instruction.opname in ("STORE_GLOBAL", "STORE_DEREF"):
            assigned.add(instruction.argval)
        elif instruction.opname in _OUTER_LOADS and not collects:
            read.add(instruction.argval)
    cells = dict(zip(function.__code__.co_freevars, function.__closure__ or ()))
    variables = {}
    for name in sorted(read - assigned):
        try:
            variables[name] = cells[name].cell_contents if name in cells else function.__globals__[name]
        except (KeyError, ValueError):  # it is a builtin, or has no value yet
            continue
    return variables


def _home_module(reader: Any) -> str | None:
    """Returns the name of the module that defines the reader's own code."""
    while isinstance(reader, functools.partial):
        reader = reader.func
    return getattr(reader, "__module__", None)


class _Describer:
    """Computes digests of values, which are equal in any two processes if the values are alike."""

    def __init__(self, home: str | None) -> None:
        self._followed_modules = home, "__main__"
        self._open: list[int] = []  # the objects that are being described, by which a cycle is found
        self._done: dict[int, tuple[Any, bytes]] = {}  # it holds each object, so that no other gets its id

    def digest(self, value: Any) -> bytes:
        if type(value) in _PLAIN_TYPES:
            return hashlib.sha256(ascii(value).encode()).digest()
        if id(value) in self._done:
            return self._done[id(value)][1]
        digest = hashlib.sha256(type(value).__qualname__.encode())
        if id(value) not in self._open and len(self._open) < _MOST_DEPTH:
            self._open.append(id(value))
            for part in self._parts(value):
                digest.update(self.digest(part))
            self._open.pop()
            self._done[id(value)] = value, digest.digest()
        return digest.digest()

    def _parts(self, value: Any) -> list[Any]:
        """Returns the values that make up a value."""
        if type(value) in (tuple, list) or isinstance(value, MappingView):
            return list(value)
        if type(value) in (dict, types.MappingProxyType):
            return list(value.items())
        if isinstance(value, set | frozenset):  # their order differs between processes
            return sorted(map(self.digest, value))
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            return [value.dtype.str, value.shape, hashlib.sha256(value.tobytes()).digest()]
        if isinstance(value, types.ModuleType):
            return [value.__name__]
        if isinstance(value, types.CodeType):
            return [value.co_code, value.co_consts, value.co_names]
        if isinstance(value, types.MethodType):
            return [value.__func__, value.__self__]
        if isinstance(value, types.FunctionType):
            return self._parts_of_function(value)
        if isinstance(value, type):
            return self._parts_of_class(value)
        return self._parts_of_object(value)

    def _parts_of_function(self, function: types.FunctionType) -> list[Any]:
        # A lambda or an inner function has no name that tells what it does, wherever it was made.
        if function.__module__ not in self._followed_modules and "<" not in function.__qualname__:
            return [function.__module__, function.__qualname__]
        return [function.__code__, function.__defaults__, function.__kwdefaults__, vars(function),
                _settings_of(function)]

    def _parts_of_class(self, kind: type) -> list[Any]:
        if kind.__module__ not in self._followed_modules:
            return [kind.__module__, kind.__qualname__]
        members = [(name, member.fget if isinstance(member, property) else getattr(member, "__func__", member))
                   for name, member in vars(kind).items()]
        return [kind.__bases__, *((name, member) for name, member in members
                                  if inspect.isfunction(member) or not name.startswith("__"))]

    def _parts_of_object(self, value: Any) -> list[Any]:
        """Returns the object's class, and what pickle would keep of it. A lock or an open file has only its class."""
        registered = copyreg.dispatch_table.get(type(value))  # as for a regular expression
        try:
            reduced = registered(value) if registered else value.__reduce_ex__(4)
        except Exception:
            return [type(value)]
        if isinstance(reduced, str):  # pickle keeps its name, as for a function that is wrapped in a cache
            return [reduced, getattr(value, "__wrapped__", None)]
        return [type(value), *(list(item) if isinstance(item, Iterator) else item for item in reduced)]


def identify(reader: Reader, name: str | None) -> str:
    """Returns the text by which an output's record names its reader. A user's own name for it takes precedence."""
    if name is not None:
        return f"name {name}"
    if reader is read_sound:
        return DEFAULT_READER
    return f"code {_Describer(_home_module(reader)).digest(reader).hex()}"
