#!/usr/bin/env bash
# Installs what is missing, builds and runs the benchmark, prints its tables and draws its plot.
# Arguments go to benchmark.py; CMAKE_PREFIX_PATH in the environment finds more rivals.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${library_packages[@]}" libbenchmark-dev libfftw3-dev libavutil-dev python3-matplotlib
(cd "$root" && cmake --preset bench -DQFT_BUILD_TOOL=OFF && cmake --build --preset bench -j "$jobs") >&2
PATH=/usr/bin:$PATH python3 -B "$root/scripts/benchmark.py" --binary "$root/build/bench/bench/qft_bench" "$@"
