#!/usr/bin/env bash
# Compiles and links the library and the examples for macOS: shared for arm64, and static for x86-64, where the
# kernels take the standard forms that MSVC would.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/../../scripts/common.sh"
need "${library_packages[@]}" python3-venv llvm-19 file

venv=$root/build/zig
[[ -x $venv/bin/python-zig ]] || { /usr/bin/python3 -m venv "$venv" && "$venv/bin/pip" install -q --no-compile ziglang==0.17.1; }
ZIG=$(echo "$venv"/lib/python*/site-packages/ziglang/zig)
export ZIG ZIG_GLOBAL_CACHE_DIR=$venv/cache ZIG_LOCAL_CACHE_DIR=$venv/cache
unset CMAKE_CXX_COMPILER_LAUNCHER

link() {
  local build=$root/build/macos-$1
  export ZIG_ARCH=$1
  cmake -S "$root" -B "$build" --toolchain "$root/cmake/macos-zig.cmake" -DBUILD_TESTING=OFF -DQFT_BUILD_TOOL=OFF -DQFT_OPENMP=OFF \
    -DQFT_ISAS="avx2;neon" -DCMAKE_CXX_FLAGS_RELEASE="-O1 -g0" -DQFT_KERNEL_FLAGS=-O1 "${@:2}" >/dev/null
  cmake --build "$build" -j "$jobs" --target qft_example_batch qft_example_engine
  file "$build/examples/qft_example_engine" | grep "Mach-O 64-bit ${1/aarch64/arm64} executable"
}

link aarch64 -DBUILD_SHARED_LIBS=ON
link x86_64 -DCMAKE_CXX_FLAGS=-DQFT_GNU=0
