#!/usr/bin/env bash
# Installs what is missing, times `qft spectrum` beside sox, and measures its memory.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"
need sox sonic-pi-samples time
need_tool

PATH=/usr/bin:$PATH python3 -B "$root/scripts/tool.py" --binary "$QFT_TOOL"
