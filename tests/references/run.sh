#!/usr/bin/env bash
# Compares each preset with the programs that define it, and has Whisper transcribe our features.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/../../scripts/common.sh"
need_references
need_definitions
need_tool

cd "$root/tests/references"
PYTHONPATH=../cli "$references/bin/python" -W ignore -m unittest -v test_presets
