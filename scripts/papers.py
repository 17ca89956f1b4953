"""Prints the papers' operation-count tables as Markdown, and draws the plot of error against length."""
import argparse
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

from matplotlib.figure import Figure

from tables import print_table

ROOT = Path(__file__).resolve().parent.parent

Counts = dict[tuple[str, str, int], str]
Errors = dict[tuple[str, str], dict[int, float]]
SINE_VARIANTS = ["am5", "am6", "am7", "am8"]


def print_counts(counts: Counts) -> None:
    lengths = sorted({n for _, _, n in counts})
    for (name, kind, n), cell in counts.items():
        if not name.startswith("am"):
            continue
        # The tables have one column for the odd variants and one for the even ones.
        first_of_class = "am1" if int(name.removeprefix("am")) % 2 else "am2"
        if cell != counts[first_of_class, kind, n]:
            raise SystemExit(f"{name} does not share its class's counts for {kind} {n}")
    names = {"am2": "AM 2, 4, 6, 8", "am1": "AM 1, 3, 5, 7", "classical": "classical"}
    names |= {name: name for name in ("split-radix 3/3", "split-radix 4/2", "radix-2")}
    print("Complex DFT: multiplications / additions / halvings\n")
    print_table(["N", *names.values()],
                [[str(n), *(counts[name, "c2c-forward", n] for name in names)] for n in lengths])
    kinds = {"r2c": "real DFT", "dct0": "DCT-0", "dst0": "DST-0"}
    print("AM 1, 3, 5 and 7; the even variants have no halvings\n")
    print_table(["N", *kinds.values()], [[str(n), *(counts["am1", kind, n] for kind in kinds)] for n in lengths])


def draw(errors: Errors, path: Path) -> None:
    figure = Figure(figsize=(12.6, 4.6), layout="constrained")
    names = [name for name, precision in errors if precision == "float"]
    stable = [name for name in names if name not in SINE_VARIANTS]
    panels = [("float", stable, "Float"), ("double", stable, "Double"),
              ("double", [*SINE_VARIANTS, "am4"], "The sine variants, in double")]
    for axes, (precision, shown, title) in zip(figure.subplots(1, 3), panels):
        for name in shown:
            points = errors[name, precision]
            style = "-" if name.startswith(("auto", "am", "classical")) else "--"  # the baselines are dashed
            look = {"color": "black", "linewidth": 2.5, "label": "qft's default"} if name == "auto" else {"label": name}
            axes.plot(list(points), list(points.values()), style, **look)
        axes.set(title=title, xlabel="N", yscale="log")
        axes.set_xscale("log", base=2)
        axes.grid(alpha=0.3, which="both" if shown is stable else "major")
        axes.legend(fontsize=8)
    figure.axes[0].set_ylabel("Relative L2 error of the complex DFT, in roundoffs")
    for bits, label in (24, "no digit left in float"), (53, "no digit left in double"):
        figure.axes[2].axhline(2.0**bits, color="grey", linewidth=1)
        figure.axes[2].text(64, 1.5 * 2.0**bits, label, fontsize=8)
    figure.savefig(path, dpi=100)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, required=True)
    parser.add_argument("--plot", type=Path, default=ROOT / "build" / "error.png", help="the picture to write")
    arguments = parser.parse_args()
    counts: Counts = {}
    errors: Errors = defaultdict(dict)
    fixed_point: list[list[str]] = []
    for line in subprocess.run([arguments.binary], stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines():
        topic, name, *fields = line.split("\t")
        if topic == "count":
            counts[name, fields[0], int(fields[1])] = " / ".join(fields[2:]).removesuffix(" / 0")
        elif topic == "error":
            errors[name, fields[0]][int(fields[1])] = float(fields[2])
        else:
            fixed_point.append([name, *fields])
    print_counts(counts)
    lengths = [16, 64, 256, 1024, 4096]
    print("Error of the complex DFT in float, in roundoffs\n")
    print_table(["N", *map(str, lengths)], [[name, *(f"{points[n]:.2g}" for n in lengths)]
                                            for (name, precision), points in errors.items() if precision == "float"])
    print("Fixed point: signal to noise at N = 1024\n")
    print_table(["Variant", "Codelet length", "Q15, dB", "Q31, dB"], fixed_point)
    draw(errors, arguments.plot)
    print(f"Drew {arguments.plot}", file=sys.stderr)


if __name__ == "__main__":
    main()
