#!/usr/bin/env bash
# Installs what is missing, and models qft and its rivals on NEON; with --check, on SSE4 beside real timings.
# With --release, it models whole jobs on NEON beside the latest release, built from git's history.
# CMAKE_PREFIX_PATH in the environment finds rivals that were built for that processor.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"
need "${library_packages[@]}" qemu-user llvm-19

if [[ ${1:-} == --check ]]; then
  run_measurement model qft_trace_sse4 "$@"
else
  need g++-aarch64-linux-gnu
  if [[ ${1:-} == --release ]]; then
    shift
    QFT_BENCH_RELEASE=$(release_libraries model --toolchain "$root/cmake/aarch64-qemu.cmake")
    export QFT_BENCH_RELEASE
  fi
  (cd "$root" && cmake --preset model && cmake --build build/model -j "$jobs" --target qft_trace) >&2
  /usr/bin/python3 -B "$root/scripts/model.py" --binary "$root/build/model/bench/qft_trace" "$@"
fi
