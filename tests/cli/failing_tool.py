"""Runs the copy of the tool that has failing_calls.cc linked in, and reads its log of system calls."""
import os
import subprocess
import unittest
from collections import defaultdict, namedtuple

FAILING_TOOL = os.environ.get("QFT_FAILING_TOOL")
needs_failing_tool = unittest.skipUnless(FAILING_TOOL, "qft_failing_tool is built only on Linux with glibc")

Call = namedtuple("Call", "name bytes")
# `calls` has a list for each folder that is watched. `totals` has "lookups" and "closes-of-nothing".
Run = namedtuple("Run", "status said calls totals")


def run_failing_tool(folder, *args, stdin=b"", stdout=None, environment=None):
    log = folder / "calls.log"
    result = subprocess.run([FAILING_TOOL, *map(str, args)], cwd=folder, input=stdin, stdout=stdout,
                            stderr=subprocess.PIPE, env={**os.environ, "QFT_CALL_LOG": str(log), **(environment or {})})
    said = result.stderr.decode()
    assert log.exists(), f"the tool crashed with status {result.returncode}: {said}"
    calls = defaultdict(list)
    for line in log.read_text().splitlines():
        place, name, count = line.split()
        calls[place].append(Call(name, int(count)))
    log.unlink()
    totals = dict(calls.pop("total"))
    return Run(result.returncode, said, calls, totals)
