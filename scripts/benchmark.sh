#!/usr/bin/env bash
# Installs what is missing, builds and runs the benchmark, prints its tables and draws its plot.
# Arguments go to benchmark.py; CMAKE_PREFIX_PATH in the environment finds more rivals.
# With --release first, the only rival is the latest release, built from git's history.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

if [[ ${1:-} == --release ]]; then
  shift
  need "${library_packages[@]}" git
  build=$root/build/bench-$release${QFT_QUICK+-quick}
  export QFT_BENCH_RELEASE=$build/lib
  cmake -S "$(source_of "$release")" -B "$build" -DBUILD_SHARED_LIBS=ON -DBUILD_TESTING=OFF -DQFT_BUILD_TOOL=OFF \
    -DQFT_BUILD_EXAMPLES=OFF -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_INSTALL_PREFIX="$build" \
    ${QFT_QUICK+"${unoptimised_build[@]}"} >&2
  cmake --build "$build" -j "$jobs" --target install >&2
fi
run_measurement benchmark qft_bench "$@"
