#!/usr/bin/env bash
# Installs what is missing, times `qft spectrum` beside sox, and measures its memory.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"
need "${library_packages[@]}" "${tool_packages[@]}" sox sonic-pi-samples time

(cd "$root" && cmake --preset release && cmake --build --preset release -j "$jobs" --target qft_tool) >&2
PATH=/usr/bin:$PATH python3 -B "$root/scripts/tool.py" --binary "$root/build/release/qft"
