#!/usr/bin/env bash
# Installs what is missing, and times the Python package beside scipy, librosa and other FFTs.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

time_in_python python "$@"
