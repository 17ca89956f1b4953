"""Runs the benchmark's program, and gathers what it measured by suite and length."""
import json
import os
import statistics
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

# Contenders that give a scale, and are not rivals.
YARDSTICKS = {"memcpy", "arithmetic"}
# A quick run only shows that everything works: it takes few lengths, and its figures mean nothing.
LENGTHS = "(16|64)/" if "QFT_QUICK" in os.environ else ""


@dataclass
class Case:
    """One suite at one length. Ratios are a contender's time over qft's."""

    nanoseconds: list[float] = field(default_factory=list)
    ratios: dict[str, float] = field(default_factory=dict)
    errors: dict[str, float] = field(default_factory=dict)
    microseconds: dict[str, float] = field(default_factory=dict)

    def rivals(self) -> dict[str, float]:
        return {name: ratio for name, ratio in self.ratios.items() if name not in YARDSTICKS}

    def against_fastest(self) -> float:
        return self.ratios[self.fastest()]

    def fastest(self) -> str:
        return min(self.rivals(), key=lambda name: self.ratios[name])


Suites = dict[str, dict[int, Case]]


def run(binary: Path, suites: str, label: str, libraries: str, repeats: int, results: Suites) -> list[str]:
    """Runs the suites with one build of the rivals, adds the medians to `results`, and returns the libraries' versions.

    FFTW's name gets the build's label, so that several builds of it can be compared. A rival that runs both on qft's
    layout and on aligned rows counts in the faster of the two.
    """
    environment = {**os.environ, "LD_LIBRARY_PATH": libraries} if libraries else None
    command = [str(binary), "--benchmark_format=json", f"--benchmark_filter=^({suites})/{LENGTHS}"]
    ratios: dict[tuple[str, int, str], list[float]] = defaultdict(list)
    for _ in range(repeats):
        process = subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True)
        if process.returncode < 0:
            sys.exit(f"the benchmark was ended by signal {-process.returncode}")
        if not process.stdout:
            sys.exit(f"the benchmark ran nothing for '{suites}'")
        report = json.loads(process.stdout)
        for row in report["benchmarks"]:
            if row.get("error_occurred"):
                sys.exit(f"{row['name']}: {row['error_message']}")
            suite, length = row["name"].split("/")[:2]
            case = results[suite].setdefault(int(length), Case())
            case.nanoseconds.append(row["ns_qft"])
            for key, value in row.items():
                counter, _, contender = key.replace("fftw", f"fftw ({label})").partition("_")
                if counter == "ratio":
                    ratios[suite, int(length), contender].append(value)
                elif counter == "error":
                    case.errors[contender.removesuffix("_aligned")] = value
                elif counter == "us":
                    case.microseconds[contender] = value
    for (suite, n, contender), values in ratios.items():
        name = contender.removesuffix("_aligned")
        best = results[suite][n].ratios
        best[name] = min(best.get(name, float("inf")), statistics.median(values))
    return [f"{key.removeprefix('version_')} {value}"
            for key, value in report["context"].items() if key.startswith("version_")]
