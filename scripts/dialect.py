"""Checks that the core library uses GNU extensions and system headers only in src/base/system, or under QFT_GNU.

That keeps the rest in standard C++, which MSVC can compile.
"""
import re
import sys
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "src"
EXEMPT_FOLDERS = ("cli/", "fftw/", "base/system/")
# From `#if QFT_GNU` to the `#else`, `#elif` or `#endif` that follows it.
GUARDED = re.compile(r"^#if QFT_GNU.*?^#e", re.MULTILINE | re.DOTALL)
FOREIGN = re.compile("|".join([
    r"__(?!VA_ARGS)\w+",  # built-ins and attributes
    r"\basm\b",
    r"\bgnu::",
    r"#pragma (?!once)",
    r"\bM_[A-Z]\w+",  # POSIX's constants, such as M_PI
    r"\bssize_t",
    r"#include <(?!hwy/|xmm)\S+\.h>",  # a system's header
]))


def faults() -> list[str]:
    found = []
    for file in sorted([*SOURCE.rglob("*.h"), *SOURCE.rglob("*.cc")]):
        if file.relative_to(SOURCE).as_posix().startswith(EXEMPT_FOLDERS):
            continue
        unguarded = GUARDED.sub("", file.read_text(encoding="utf-8"))
        found += [f"{file} has {extension}" for extension in FOREIGN.findall(unguarded)]
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or 0)
