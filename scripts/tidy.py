"""Runs clang-tidy on every unit of a build folder, but for those that have passed before just as they are.

A pass is remembered under a hash of all that decides it: clang-tidy, its settings, the unit's flags and every file
that the unit includes. So a remembered pass cannot outlive a change to any of them.
"""
import argparse
import functools
import hashlib
import json
import re
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# Before version 22, the checks search the system's headers too, at three times the cost.
TIDY = "clang-tidy-22"
FOREIGN = re.compile(r"/nanobind[-/]")
# The path-by-path analyzer takes minutes on unrolled kernels and on GoogleTest's macros, so it reads the rest of src/.
# It passes over the files that a unit includes, unless the unit's path has this word.
UNITY_MARK = "UnifiedSource"
ANALYZED = re.compile(rf"{UNITY_MARK}/src/.*Unity|/src/fftw/api|/openmp.cc")
ANALYZER_FLAGS = [
    # DivideZero supposes that any length may be 0. UndefinedBehaviorSanitizer watches the divisions instead.
    "--checks=clang-analyzer-core.*,clang-analyzer-cplusplus.*,clang-analyzer-unix.*,-clang-analyzer-core.DivideZero",
    # The default of 225,000 steps for each function takes ten times as long.
    *(f"--extra-arg={word}" for word in ("-Xclang", "-analyzer-config", "-Xclang", "max-nodes=10000")),
]


@dataclass(frozen=True)
class Unit:
    file: str
    folder: Path
    command: list[str]

    def included_files(self) -> list[Path]:
        """The unit's own file and all that it includes, as the compiler finds them."""
        output = self.command.index("-o")
        command = [*self.command[:output], *self.command[output + 2:], "-M", "-w"]
        rule = subprocess.check_output(command, cwd=self.folder, text=True)
        return [self.folder / name for name in shlex.split(rule.replace("\\\n", " "))[1:]]


def without_root(text: bytes) -> bytes:
    """Leaves out the checkout's own path, so that a pass serves any checkout."""
    return text.replace(bytes(ROOT), b"")


@functools.cache
def digest_of(file: Path) -> bytes:
    return hashlib.sha256(without_root(bytes(file) + b"\0" + file.read_bytes())).digest()


def check(units: list[Unit], command: list[str], passed: Path) -> str | None:
    """Checks one file, in each of the ways that it is compiled. Returns the findings, or None if it passed before."""
    file = units[0].file
    command = [*command, *(ANALYZER_FLAGS if ANALYZED.search(file) else []), file]
    key = hashlib.sha256(without_root(repr([command, *(unit.command for unit in units)]).encode()))
    settings = [Path(command[0]).resolve(), ROOT / ".clang-tidy"]
    for source in settings + [source for unit in units for source in unit.included_files()]:
        key.update(digest_of(source))
    record = passed / key.hexdigest()
    if record.exists():
        return None
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
    if result.returncode != 0:
        return result.stdout or f"{TIDY} ended with status {result.returncode} on {file}"
    record.touch()
    return ""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a folder with compile_commands.json")
    parser.add_argument("--passed", type=Path, required=True, help="the folder in which passes are remembered")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    if not arguments.build.name.endswith(UNITY_MARK):
        parser.error(f"the build folder's name must end in {UNITY_MARK}, or the analyzer would read nothing")
    arguments.passed.mkdir(parents=True, exist_ok=True)

    files: dict[str, list[Unit]] = {}
    for entry in json.loads((arguments.build / "compile_commands.json").read_bytes()):
        if not FOREIGN.search(entry["file"]):
            unit = Unit(entry["file"], Path(entry["directory"]), shlex.split(entry["command"]))
            files.setdefault(unit.file, []).append(unit)
    # clang-tidy has no omp.h of its own, and takes the compiler's.
    compiler_headers = Path(subprocess.check_output(["clang", "-print-resource-dir"], text=True).strip(), "include")
    command = [shutil.which(TIDY) or TIDY, "--quiet", f"--config-file={ROOT}/.clang-tidy", "-p", str(arguments.build),
               f"--extra-arg=-idirafter{compiler_headers}"]
    with ThreadPoolExecutor(arguments.jobs) as pool:
        findings = list(pool.map(lambda units: check(units, command, arguments.passed), files.values()))
    print(f"clang-tidy: {len(findings)} files, of which {findings.count(None)} had passed before")
    sys.exit("\n".join(filter(None, findings)) or not findings)


if __name__ == "__main__":
    main()
