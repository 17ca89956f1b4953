#!/usr/bin/env bash
# Compares each preset with the programs that define it, and has Whisper transcribe our features.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/../../scripts/common.sh"
need "${library_packages[@]}" "${tool_packages[@]}"
need_references

cd "$root"
cmake --preset release >/dev/null
cmake --build --preset release -j "$jobs" --target qft_tool
cd tests/references
QFT_TOOL=$root/build/release/qft PYTHONPATH=../cli "$python" -W ignore -m unittest -v test_presets
