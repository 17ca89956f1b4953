"""Runs the benchmark, prints its ratios as Markdown tables, and writes a report with their plots."""
import argparse
import re
import sys
from collections import defaultdict
from pathlib import Path

import plots
import processor
import report
from results import Suites, run
from tables import print_table, suite_table, summary_table

ROOT = Path(__file__).resolve().parent.parent
MAIN_SUITES = "|".join(report.MAIN_SUITES)
# The suites in the picture of --plot.
HEADLINE_SUITES = ["r2c", "c2c", "spectrogram"]


def parse_build(text: str) -> tuple[str, str]:
    label, _, directory = text.partition("=")
    if not re.fullmatch(r"[\w .+-]+", label) or (directory and not Path(directory).is_dir()):
        raise argparse.ArgumentTypeError(f"'{text}' is not LABEL, or LABEL=DIRECTORY with a directory that exists")
    return label, directory


def parse_output(text: str) -> Path:
    path = Path(text)
    if path.is_dir() or not path.parent.is_dir():
        raise argparse.ArgumentTypeError(f"'{text}' is not a file in a folder that exists")
    return path


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, required=True)
    parser.add_argument("--suites", default=MAIN_SUITES, help="a regular expression; '.*' is all of them")
    parser.add_argument("--build", type=parse_build, action="append", metavar="LABEL[=DIRECTORY]",
                        help="one run with the rivals' shared libraries taken from DIRECTORY; may be repeated")
    parser.add_argument("--isa", choices=["avx2", "sse4"],
                        help="hold qft, the loops around rivals, and those rivals that can be told, to these vectors")
    parser.add_argument("--repeats", type=int, choices=range(1, 16), default=1, metavar="1..15",
                        help="runs of each build, of which the median counts")
    parser.add_argument("--report", type=parse_output, default=ROOT / "build" / "report.html",
                        help="the page to write, which has all the tables and plots")
    parser.add_argument("--plot", type=parse_output, default=ROOT / "build" / "speed.png",
                        help="the picture to write, of the suites " + ", ".join(HEADLINE_SUITES))
    return parser.parse_args()


def main() -> None:
    arguments = parse_arguments()
    binary = Path(f"{arguments.binary}_{arguments.isa}") if arguments.isa else arguments.binary
    if not binary.exists():
        sys.exit(f"there is no {binary.name}; --isa is for x86")
    results: Suites = defaultdict(dict)
    setting = [f"Processor: {processor.description()}"]
    for label, directory in arguments.build or [("system", "")]:
        versions = run(binary, arguments.suites, label, directory, arguments.repeats, results)
        setting.append(f"{label}: " + "; ".join(versions))

    print("\n\n".join(setting) + "\n")
    for name, cases in results.items():
        print(f"### {name}\n")
        print_table(*suite_table(cases))
    print("### Summary\n")
    print_table(*summary_table(results))

    headlines = {report.MAIN_SUITES[suite]: results[suite] for suite in HEADLINE_SUITES if suite in results}
    if headlines:
        plots.draw(headlines).savefig(arguments.plot)
        print(f"Drew {arguments.plot}", file=sys.stderr)
    arguments.report.write_text(report.page(setting, results), encoding="utf-8")
    print(f"Wrote {arguments.report}", file=sys.stderr)


if __name__ == "__main__":
    main()
