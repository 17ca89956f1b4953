"""Makes tables of the benchmark's results, and prints tables as Markdown."""
import statistics
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

from results import YARDSTICKS, Case, Suites

INTELS = {"mkl", "ipp"}
MOST_LOSSES_LISTED = 12


class Table(NamedTuple):
    header: list[str]
    rows: list[list[str]]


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


def suite_table(cases: dict[int, Case]) -> Table:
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
    return Table(header, [row + [""] * (len(header) - len(row)) for row in rows])


def mean_and_least(ratios: list[float]) -> str:
    return f"{statistics.geometric_mean(ratios):.2f} / {min(ratios):.2f}" if ratios else ""


def against(cases: dict[int, Case], counts: Callable[[str], bool]) -> str:
    """The mean and the least ratio to the fastest of the rivals whose names count."""
    of_cases = [[ratio for rival, ratio in case.rivals().items() if counts(rival)] for case in cases.values()]
    return mean_and_least([min(ratios) for ratios in of_cases if ratios])


def losses(cases: dict[int, Case]) -> str:
    """The ratios under 1 by length, or if they are many, the worst of them."""
    lost = {n: case.against_fastest() for n, case in cases.items() if round(case.against_fastest(), 2) < 1}
    worst = sorted(lost, key=lambda n: lost[n])[:MOST_LOSSES_LISTED]
    text = ", ".join(f"{lost[n]:.2f} at {n}" for n in sorted(worst))
    return text if len(worst) == len(lost) else f"{text}, and {len(lost) - len(worst)} smaller ones"


def summary_row(label: str, cases: dict[int, Case]) -> list[str]:
    wins = Counter(case.fastest() for case in cases.values())
    return [label,
            against(cases, lambda rival: True),
            ", ".join(rival for rival, _ in wins.most_common()),
            against(cases, lambda rival: rival not in INTELS),
            against(cases, lambda rival: rival.startswith("fftw")),
            losses(cases)]


def summary_table(results: Suites) -> Table:
    """A row for each suite, against the fastest rival at each length.

    A suite of powers of two on both sides of 256 also gets a row for its short lengths and one for its long ones.
    """
    rows = []
    for name, every_case in results.items():
        cases = {n: case for n, case in every_case.items() if case.rivals()}
        if not cases:
            continue
        rows.append(summary_row(name, cases))
        if min(cases) < 256 < max(cases) and all(n.bit_count() == 1 for n in cases):
            rows.append(summary_row(f"{name}, under 256", {n: case for n, case in cases.items() if n < 256}))
            rows.append(summary_row(f"{name}, from 256", {n: case for n, case in cases.items() if n >= 256}))
    return Table(["Suite", "Mean / least", "Fastest rivals", "Without MKL and IPP", "FFTW alone", "Losses"], rows)
