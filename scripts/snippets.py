"""Keeps the code in the docs equal to the examples, which the tests compile and run.

A fenced block whose first line is `// FILE: NAME` holds the lines between the two `// [NAME]` marks in FILE.
"""
import argparse
import re
import sys
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(r"^(```\w+\n(?://|#) (\S+): (\w+)\n).*?^```$", re.MULTILINE | re.DOTALL)


def refreshed(block: re.Match[str]) -> str:
    """The fenced block, with the lines that its example has today."""
    opening, file, name = block.groups()
    between_marks = re.split(rf"^ *(?://|#) \[{name}\]\n", (ROOT / file).read_text(), flags=re.MULTILINE)[1]
    return f"{opening}{textwrap.dedent(between_marks)}```"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="fail on a stale page instead of rewriting it")
    check = parser.parse_args().check
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        text = page.read_text(encoding="utf-8")
        fresh = BLOCK.sub(refreshed, text)
        if fresh != text and check:
            sys.exit(f"{page} differs from the examples; run scripts/snippets.py")
        if fresh != text:
            page.write_text(fresh, encoding="utf-8")


if __name__ == "__main__":
    main()
