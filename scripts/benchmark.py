"""Runs the benchmark, prints its ratios as Markdown tables and draws their plot."""
import argparse
import json
import os
import re
import statistics
import subprocess
import sys
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MAIN_SUITES = "r2c|c2r|c2c|spectrogram|scaling_large|scaling_small|checked_.*|prepared_.*|planning"
PLOTTED = {"r2c": "Real to complex", "c2c": "Complex", "spectrogram": "Power spectrogram"}
# Contenders that give a scale, and are not rivals.
YARDSTICKS = {"memcpy", "arithmetic"}
INTELS = {"mkl", "ipp"}
# A quick run only shows that everything works: it takes few lengths, and its figures mean nothing.
LENGTHS = "(16|64)/" if "QFT_QUICK" in os.environ else ""


@dataclass
class Case:
    """One suite at one length. Ratios are a contender's time over qft's."""

    nanoseconds: list[float] = field(default_factory=list)
    ratios: dict[str, float] = field(default_factory=dict)
    errors: dict[str, float] = field(default_factory=dict)
    microseconds: dict[str, float] = field(default_factory=dict)

    def against_fastest(self) -> float:
        return self.ratios[self.fastest()]

    def fastest(self) -> str:
        return min(self.ratios.keys() - YARDSTICKS, key=lambda name: self.ratios[name])


Suites = dict[str, dict[int, Case]]


def run(binary: Path, suites: str, label: str, libraries: str, repeats: int, results: Suites) -> None:
    """Runs the suites with one build of the rivals, and adds the medians to `results`.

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
    versions = [f"{key.removeprefix('version_')} {value}"
                for key, value in report["context"].items() if key.startswith("version_")]
    print(f"{label}: " + "; ".join(versions) + "\n")


def print_table(header: list[str], rows: list[list[str]]) -> None:
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |")
    print()


def suite_row(n: int, case: Case, columns: dict[str, dict[int, float]]) -> list[str]:
    """The cells of one length: qft's time, a ratio for each column, the errors, and any times in microseconds."""
    row = [str(n), f"{statistics.median(case.nanoseconds):.1f}"]
    row += [f"{column[n]:.2f}" if n in column else "" for column in columns.values()]
    if "fastest" in columns:
        row[-1] += f" {case.fastest()}"
    best_other = min((error for contender, error in case.errors.items() if contender != "qft"), default=None)
    row.append(" / ".join(f"{error:.2f}" for error in [case.errors.get("qft"), best_other] if error))
    return row + [f"{value:.0f}" for value in case.microseconds.values()]


def print_suite(name: str, cases: dict[int, Case]) -> None:
    """A table with a row for each length and a column for each rival, and for the fastest if there are several."""
    rivals = sorted({rival for case in cases.values() for rival in case.ratios})
    columns = {rival: {n: case.ratios[rival] for n, case in cases.items() if rival in case.ratios} for rival in rivals}
    if len(set(rivals) - YARDSTICKS) > 1:
        columns["fastest"] = {n: case.against_fastest() for n, case in cases.items()}
    timed = list(cases.values())[-1].microseconds
    header = ["N", "qft, ns", *columns, "error, u: qft / best other", *(f"{label}, µs" for label in timed)]
    rows = [suite_row(n, case, columns) for n, case in cases.items()]
    if columns:
        rows.append(["mean", "", *(f"{statistics.geometric_mean(c.values()):.2f}" for c in columns.values())])
        rows.append(["least", "", *(f"{min(c.values()):.2f}" for c in columns.values())])
    print(f"### {name}\n")
    print_table(header, [row + [""] * (len(header) - len(row)) for row in rows])


def mean_and_least(ratios: list[float]) -> str:
    return f"{statistics.geometric_mean(ratios):.2f} / {min(ratios):.2f}" if ratios else ""


def summary_row(label: str, cases: dict[int, Case]) -> list[str]:
    ratios = {n: case.against_fastest() for n, case in cases.items()}
    wins = Counter(case.fastest() for case in cases.values())
    open_source = [[ratio for rival, ratio in case.ratios.items() if rival not in INTELS | YARDSTICKS]
                   for case in cases.values()]
    losses = [f"{ratio:.2f} at {n}" for n, ratio in ratios.items() if round(ratio, 2) < 1]
    return [label,
            mean_and_least(list(ratios.values())),
            ", ".join(rival for rival, _ in wins.most_common()),
            mean_and_least([min(of_case) for of_case in open_source if of_case]),
            ", ".join(losses)]


def print_summary(results: Suites) -> None:
    """A row for each suite, against the fastest rival at each length.

    A suite of powers of two on both sides of 256 also gets a row for its short lengths and one for its long ones.
    """
    rows = []
    for name, every_case in results.items():
        cases = {n: case for n, case in every_case.items() if case.ratios.keys() - YARDSTICKS}
        if not cases:
            continue
        rows.append(summary_row(name, cases))
        if min(cases) < 256 < max(cases) and all(n.bit_count() == 1 for n in cases):
            rows.append(summary_row(f"{name}, under 256", {n: case for n, case in cases.items() if n < 256}))
            rows.append(summary_row(f"{name}, from 256", {n: case for n, case in cases.items() if n >= 256}))
    print("### Summary\n")
    print_table(["Suite", "Mean / least", "Fastest rivals", "Without MKL and IPP", "Losses"], rows)


def draw(results: Suites, path: Path) -> None:
    from matplotlib.figure import Figure

    suites = [suite for suite in PLOTTED if suite in results]
    if not suites:
        return
    figure = Figure(figsize=(4.2 * len(suites), 3.8), layout="constrained")
    rivals = sorted({rival for suite in suites for case in results[suite].values() for rival in case.ratios})
    for axes, suite in zip(figure.subplots(1, len(suites), sharey=True, squeeze=False)[0], suites):
        for rival in rivals:
            points = {n: case.ratios[rival] for n, case in results[suite].items() if rival in case.ratios}
            axes.plot(list(points), list(points.values()), marker="o", markersize=3, label=rival)
        axes.axhline(1, color="black", linewidth=1)
        axes.set_xscale("log", base=2)
        axes.set_yscale("log", base=2)
        axes.set_yticks([1, 2, 4, 8, 16], ["1", "2", "4", "8", "16"])
        axes.set_xticks(list(results[suite]), [str(n) for n in results[suite]], fontsize=8)
        axes.set(title=PLOTTED[suite], xlabel="N")
        axes.grid(alpha=0.3)
    figure.axes[0].set(ylabel="Rival's time / qft's (above 1, qft is faster)")
    figure.axes[0].legend(fontsize=8, ncols=3, loc="upper center")
    figure.savefig(path, dpi=100)
    print(f"Drew {path}", file=sys.stderr)


def parse_build(text: str) -> tuple[str, str]:
    label, _, directory = text.partition("=")
    if not re.fullmatch(r"[\w .+-]+", label) or (directory and not Path(directory).is_dir()):
        raise argparse.ArgumentTypeError(f"'{text}' is not LABEL, or LABEL=DIRECTORY with a directory that exists")
    return label, directory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, required=True)
    parser.add_argument("--suites", default=MAIN_SUITES, help="a regular expression; '.*' is all of them")
    parser.add_argument("--build", type=parse_build, action="append", metavar="LABEL[=DIRECTORY]",
                        help="one run with the rivals' shared libraries taken from DIRECTORY; may be repeated")
    parser.add_argument("--isa", choices=["avx2", "sse4"],
                        help="hold qft, the loops around rivals, and those rivals that can be told, to these vectors")
    parser.add_argument("--repeats", type=int, choices=range(1, 16), default=1, metavar="1..15",
                        help="runs of each build, of which the median counts")
    parser.add_argument("--plot", type=Path, default=ROOT / "build" / "speed.png", help="the picture to write")
    arguments = parser.parse_args()
    binary = Path(f"{arguments.binary}_{arguments.isa}") if arguments.isa else arguments.binary
    if not binary.exists():
        sys.exit(f"there is no {binary.name}; --isa is for x86")
    results: Suites = defaultdict(dict)
    for label, directory in arguments.build or [("system", "")]:
        run(binary, arguments.suites, label, directory, arguments.repeats, results)
    for name, cases in results.items():
        print_suite(name, cases)
    print_summary(results)
    draw(results, arguments.plot)


if __name__ == "__main__":
    main()
