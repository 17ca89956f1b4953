#!/usr/bin/env bash
# Installs what is missing and reproduces the papers: their operation counts, and the plot of errors.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

run_measurement papers qft_papers "$@"
