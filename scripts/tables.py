"""Makes tables of the benchmark's results, and prints tables as Markdown."""
import statistics
from collections import Counter

from results import YARDSTICKS, Case, Suites

INTELS = {"mkl", "ipp"}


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
