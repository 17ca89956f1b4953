"""Prints the interface of the importable qft, a fact a line. A release must print every line of the one before."""
import inspect

import qft
import qft.dask

POSITIONAL = inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD
VARIABLE = inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD


def describe_call(name, function):
    parameters = inspect.signature(function).parameters.values()
    required = [p.name for p in parameters if p.default is p.empty and p.kind not in VARIABLE]
    print(name, "requires", required)
    for place, parameter in enumerate(parameters):
        if parameter.kind in VARIABLE:
            print(name, "takes", parameter.kind.description, "arguments")
            continue
        if parameter.kind in POSITIONAL:
            print(name, "has", parameter.name, "in place", place)
        if parameter.kind != parameter.POSITIONAL_ONLY:
            print(name, "has the keyword", parameter.name)
        if parameter.default is not parameter.empty:
            default = "a function" if inspect.isfunction(parameter.default) else repr(parameter.default)
            print(name, "gives", parameter.name, "the default", default)


def describe(name, value):
    print(name)
    if inspect.ismodule(value):
        for member in value.__all__:
            describe(f"{name}.{member}", getattr(value, member))
    elif inspect.isclass(value):
        describe_call(name, value)
        for member in dir(value):
            if not member.startswith("_") or member == "__call__":
                describe(f"{name}.{member}", getattr(value, member))
    elif callable(value):
        describe_call(name, value)
    elif isinstance(value, tuple):
        for place, item in enumerate(value):
            print(name, "has", item, "in place", place)


describe("qft", qft)
describe("qft.dask", qft.dask)
# Features takes these through its **options.
for option in qft.Features(16000)._fields:
    print("qft.Features has the option", option)
