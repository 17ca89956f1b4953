#!/usr/bin/env bash
# Installs what is missing, builds and runs the benchmark, prints its tables and draws its plot.
# Arguments go to benchmark.py; CMAKE_PREFIX_PATH in the environment finds more rivals.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

run_measurement benchmark qft_bench "$@"
