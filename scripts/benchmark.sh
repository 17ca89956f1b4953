#!/usr/bin/env bash
# Installs the rivals that Debian and the Python index have, builds and runs the benchmark, prints its tables and writes
# its report. Arguments go to benchmark.py; CMAKE_PREFIX_PATH in the environment finds more rivals.
# With --release first, the only rival is the latest release, built from git's history.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

# Puts Intel's MKL and IPP into the folder $1, from their wheels.
install_intels() {
  [[ ! -e $1/installed ]] || return 0
  echo "Installing Intel's MKL and IPP, which have their own licence, in $1"
  need python3-venv && /usr/bin/python3 -m venv --clear "$1" &&
    "$1/bin/pip" install -q --no-cache-dir 'mkl-devel==2026.*' 'ipp-devel==2026.*' || return
  # IPP loads its parts under names that its wheel lacks.
  for library in "$1"/lib/libipp*.so.12; do ln -sf "$library" "$library.1"; done
  touch "$1/installed"
}

if [[ ${1:-} == --release ]]; then
  shift
  QFT_BENCH_RELEASE=$(release_libraries bench)
  export QFT_BENCH_RELEASE
elif [[ $(uname -sm) == "Linux x86_64" ]]; then
  if install_intels "$cache/intel" >&2; then
    export CMAKE_PREFIX_PATH=${CMAKE_PREFIX_PATH:+$CMAKE_PREFIX_PATH:}$cache/intel
  else
    echo "MKL and IPP could not be installed, so the benchmark runs without them." >&2
  fi
fi
# FFTW takes minutes to measure its longest plans, so it does that once.
export QFT_BENCH_WISDOM=${QFT_BENCH_WISDOM:-$root/build/wisdom}
mkdir -p "$QFT_BENCH_WISDOM"
run_measurement benchmark qft_bench "$@"
