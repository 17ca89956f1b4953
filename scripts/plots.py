"""Draws the benchmark's ratios by length."""
import sys
from pathlib import Path

from results import Suites

PLOTTED = {"r2c": "Real to complex", "c2c": "Complex", "spectrogram": "Power spectrogram"}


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
