"""Draws the benchmark's ratios by length."""
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from results import Case

# A rival has the same colour in every plot. Any other contender takes the colour that follows theirs.
RIVALS = ["fftw", "mkl", "ipp", "pffft", "kfr", "zldsp", "chowdsp", "av_tx", "ducc0"]
# With more lengths than this, lines would hide each other, so the ratios are dots.
MOST_JOINED_LENGTHS = 32


def _colour(contender: str) -> str:
    library = contender.split()[0]
    return f"C{RIVALS.index(library)}" if library in RIVALS else f"C{len(RIVALS)}"


def _length_label(n: float, _position: int) -> str:
    is_long_power = n > 4096 and int(n).bit_count() == 1
    return f"$2^{{{int(n).bit_length() - 1}}}$" if is_long_power else f"{n:.0f}"


def _draw_suite(axes: Any, title: str, cases: dict[int, Case]) -> None:
    line = "-" if len(cases) <= MOST_JOINED_LENGTHS else ""
    for contender in sorted({name for case in cases.values() for name in case.ratios}):
        points = {n: cases[n].ratios[contender] for n in sorted(cases) if contender in cases[n].ratios}
        axes.plot(list(points), list(points.values()), linestyle=line, marker="o", markersize=3, label=contender,
                  color=_colour(contender))
    axes.axhline(1, color="black", linewidth=1)
    axes.set_xscale("log", base=2)
    axes.set_yscale("log", base=2)
    axes.xaxis.set_major_formatter(FuncFormatter(_length_label))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda ratio, _position: f"{ratio:g}"))
    axes.set(title=title, xlabel="N")
    axes.grid(alpha=0.3)


def draw(suites: dict[str, dict[int, Case]]) -> Figure:
    """Returns a row of plots, one for each title and its suite."""
    figure = Figure(figsize=(4.2 * len(suites) + 1.6, 3.8), dpi=100, layout="constrained")
    for axes, (title, cases) in zip(figure.subplots(1, len(suites), sharey=True, squeeze=False)[0], suites.items()):
        _draw_suite(axes, title, cases)
    figure.axes[0].set(ylabel="Rival's time / qft's (above 1, qft is faster)")
    lines = {line.get_label(): line for axes in figure.axes for line in axes.get_legend_handles_labels()[0]}
    figure.axes[-1].legend(lines.values(), lines.keys(), fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    return figure
