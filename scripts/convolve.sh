#!/usr/bin/env bash
# Installs what is missing, and times qft_convolve beside scipy.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"
need python3-scipy

run_measurement convolve qft_python_module "$@"
