#!/usr/bin/env bash
# Installs what is missing, builds and runs the benchmark, prints its tables and draws its plot.
# Arguments go to benchmark.py; CMAKE_PREFIX_PATH in the environment finds more rivals.
# With --release first, the only rival is the latest release, built from git's history.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

if [[ ${1:-} == --release ]]; then
  shift
  QFT_BENCH_RELEASE=$(release_libraries bench)
  export QFT_BENCH_RELEASE
fi
run_measurement benchmark qft_bench "$@"
