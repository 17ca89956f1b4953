#!/usr/bin/env bash
# Compiles the source, with warnings as errors, with the newest GCC and with the newest Clang and libc++. They come from
# conda-forge, which is ahead of Debian, so this also shows that conda's compilers build beside Debian's Highway.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/../../scripts/common.sh"
need "${library_packages[@]}" "${tool_packages[@]}" ninja-build
need_references # for nanobind

if ! command -v micromamba >/dev/null; then
  echo "This check installs its compilers with micromamba, which is not on the PATH." >&2
  exit 1
fi
# Each run asks for the newest, so a copy from an earlier run stays only while it is that.
compilers=$cache/compilers
[[ -d $compilers/conda-meta ]] || micromamba create -q -y -p "$compilers" -c conda-forge gxx clangxx libcxx-devel
micromamba update -q -y -p "$compilers" -c conda-forge --all
multiarch=$(gcc -print-multiarch)

# Usage: compile NAME C-COMPILER C++-COMPILER TARGETS [COMPILER FLAGS]
compile() {
  local build=$root/build/newest-$1 flags=${5:-}
  local -x CC=$compilers/bin/$2 CXX=$compilers/bin/$3 LDFLAGS=-Wl,-rpath,$compilers/lib
  # Unoptimised, the kernels compile in less than half the time.
  local common=(-S "$root" -G Ninja -DQFT_WERROR=ON "-DQFT_ISAS=$4" -DCMAKE_CXX_FLAGS_RELEASE=-O0
    -DQFT_KERNEL_FLAGS=-O0)
  "$CXX" --version | head -n 1

  # With the default options, as a user would. That gives the library, the drop-in and the examples, which check their own
  # results. The parts that need Debian's libraries must be left out, and not fail.
  CXXFLAGS=$flags cmake "${common[@]}" -B "$build" &>"$build.log" || { cat "$build.log" && false; }
  cmake --build "$build" -j "$jobs"
  for example in "$build"/examples/{qft_example_*,relinked}; do "$example" >/dev/null; done

  # The tool and the Python module use Debian's libraries, which conda's linker cannot take. So they are only compiled.
  CXXFLAGS="$flags -idirafter /usr/include -idirafter /usr/include/$multiarch" cmake "${common[@]}" -B "$build-tool" \
    -DCMAKE_LIBRARY_PATH="/usr/lib/$multiarch" -DBUILD_TESTING=OFF -DQFT_BUILD_PYTHON=ON -DPython_EXECUTABLE="$references/bin/python" \
    -Dnanobind_DIR="$("$references/bin/python" -m nanobind --cmake_dir)" >/dev/null
  local folder objects
  for folder in src/cli python; do
    mapfile -t objects < <(ninja -C "$build-tool" -t targets all | grep -oE "^$folder/CMakeFiles/qft_[^:]*\.o")
    ((${#objects[@]} > 0))
    cmake --build "$build-tool" -j "$jobs" --target "${objects[@]}"
  done
}

# Between them they take the two widest targets; the kernels' source is the same for all.
compile gcc gcc g++ "avx2;neon"
compile clang clang clang++ "avx512;neon" -stdlib=libc++
