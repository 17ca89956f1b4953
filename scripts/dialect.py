"""Checks that the core library uses GNU extensions and system headers only in src/base/system, or under QFT_GNU."""
import re
import sys
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "src"
GUARDED = re.compile(r"^#if QFT_GNU.*?^#e", re.MULTILINE | re.DOTALL)
FOREIGN = re.compile(r"__(?!VA_ARGS)\w+|\basm\b|\bgnu::|#pragma (?!once)|"
                     r"\bM_[A-Z]\w+|\bssize_t|#include <(?!hwy/|xmm)\S+\.h>")

if __name__ == "__main__":
    faults = [f"{file} has {found}"
              for file in sorted([*SOURCE.rglob("*.h"), *SOURCE.rglob("*.cc")])
              if not file.relative_to(SOURCE).as_posix().startswith(("cli/", "fftw/", "base/system/"))
              for found in FOREIGN.findall(GUARDED.sub("", file.read_text(encoding="utf-8")))]
    sys.exit("\n".join(faults) or 0)
