"""Runs the benchmark, prints its ratios as Markdown tables and draws their plot."""
import argparse
import re
import sys
from collections import defaultdict
from pathlib import Path

from plots import draw
from results import Suites, run
from tables import print_suite, print_summary

ROOT = Path(__file__).resolve().parent.parent
MAIN_SUITES = "r2c|c2r|c2c|spectrogram|scaling_large|scaling_small|checked_.*|prepared_.*|planning"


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
