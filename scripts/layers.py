"""Checks that the includes in src/ point one way: down the table of folders in docs/design.md."""
import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SOURCE = ROOT / "src"


def read_layers() -> list[list[str]]:
    """The folders of each row of the table, from the top."""
    cells = re.findall(r"^\| (`src/.*?) \|", (ROOT / "docs" / "design.md").read_text(encoding="utf-8"), re.MULTILINE)
    return [re.findall(r"`src/(.*?)`", cell) for cell in cells]


def faults(layers: list[list[str]]) -> list[str]:
    """The includes that break the rule: a folder may include itself and the folders of the rows below.

    The top row is stricter, because it must use the public headers. It may include no row but the bottom one.
    """
    depths = {folder: depth for depth, folders in enumerate(layers) for folder in folders}

    def folder_of(path: str) -> str | None:
        folders = [folder for folder in depths if path.startswith(f"{folder}/")]
        return max(folders, key=len) if folders else None

    found = []
    for file in sorted([*SOURCE.rglob("*.h"), *SOURCE.rglob("*.cc")]):
        name = file.relative_to(SOURCE).as_posix()
        own = folder_of(name)
        if own is None:
            found.append(f"src/{name} is in no folder of docs/design.md")
            continue
        for header in re.findall(r'^#\s*include "(?!qft/)(.*)"', file.read_text(encoding="utf-8"), re.MULTILINE):
            other = folder_of(header)
            highest_allowed = len(layers) - 1 if depths[own] == 0 else depths[own] + 1
            if other != own and (other is None or depths[other] < highest_allowed):
                found.append(f"src/{name} may not include {header}")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(read_layers())) or 0)
