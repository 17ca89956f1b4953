#!/usr/bin/env bash
# Compiles the library with the oldest Clang that the docs promise, which lacks parts of C++20. The sanitizers' stages do not
# show that: one has a newer Clang, and the other no vector kernels.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/../../scripts/common.sh"
need "${library_packages[@]}" clang-14

build=$root/build/oldest-clang
# Unoptimised, the kernels compile in less than half the time. Their source is the same for all targets.
CC=clang-14 CXX=clang++-14 cmake -S "$root" -B "$build" -DQFT_WERROR=ON "-DQFT_ISAS=avx512;neon" -DBUILD_TESTING=OFF \
  -DQFT_BUILD_TOOL=OFF -DQFT_BUILD_EXAMPLES=OFF -DCMAKE_CXX_FLAGS_RELEASE=-O0 -DQFT_KERNEL_FLAGS=-O0
cmake --build "$build" -j "$jobs"
