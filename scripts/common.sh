# Shared by the scripts: sets $root and $jobs, and installs Debian packages.
# shellcheck shell=bash disable=SC2034

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
jobs=$(getconf _NPROCESSORS_ONLN)

release=cb97245 # the commit that this tree stays compatible with

library_packages=(g++ make cmake libhwy-dev)
tool_packages=(pkgconf libsndfile1-dev libflac-dev libmpg123-dev libcli11-dev libpng-dev libsoxr-dev libpango1.0-dev
  libavformat-dev fonts-dejavu-core fonts-droid-fallback)

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Runs a command that changes the system's packages, after any other script's.
with_packages() { as_root flock /etc/apt "$@"; }

# Installs those of the packages that are missing.
need() {
  if ! command -v apt-get >/dev/null; then
    echo "This system has no apt-get, so nothing is installed; docs/building.md lists what is needed." >&2
    return
  fi
  local missing=() package
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}\n' "$package" 2>/dev/null) =~ (^|$'\n')installed ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing ${missing[*]}"
  with_packages apt-get update -qq
  with_packages env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Installs the programs that define the presets, some 5 GB, and the tools of the Python package. Sets $python to one that has them.
need_references() {
  local venv=${QFT_REFERENCES:-$root/build/references} wanted=$root/tests/references/requirements.txt
  python=$venv/bin/python
  need python3-venv python3-dev pocketsphinx-testdata
  ! cmp -s "$wanted" "$venv/requirements.txt" || return 0
  /usr/bin/python3 -m venv "$venv"
  "$python" -m pip install -q --no-compile -r "$wanted"
  cp "$wanted" "$venv"
}

# The same, with this tree's package in it.
need_package() {
  need "${library_packages[@]}"
  need_references
  CXX=${CXX:-c++} "$python" -m pip install -q --no-build-isolation --no-deps --force-reinstall "$root"
}

# Runs scripts/$1.py on the Python package, with every program held to one thread.
time_in_python() {
  need_package >&2
  unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
  OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 PYTHONPATH=$root/tests/references PYTHONWARNINGS=ignore \
    "$python" -B "$root/scripts/$1.py" "${@:2}"
}

# Prints a folder that holds the release's source, from git's history.
release_source() {
  local folder=$root/build/source-$release
  if [[ ! -d $folder ]]; then
    git -C "$root" cat-file -e "$release" 2>/dev/null || git -C "$root" fetch -q --unshallow || return
    mkdir -p "$folder.part"
    git -C "$root" archive "$release" | tar -x -C "$folder.part" || return
    mv "$folder.part" "$folder"
  fi
  echo "$folder"
}

# Prints a folder that holds the headers of the newest Highway: conda-forge's if micromamba is here, or else its repository's.
newest_highway() {
  local folder=$root/build/newest-highway
  if [[ ! -d $folder ]] && command -v micromamba >/dev/null; then
    micromamba create -q -y -p "$folder" -c conda-forge --no-deps libhwy >&2 || return
  elif [[ ! -d $folder ]]; then
    git clone -q --depth 1 https://github.com/google/highway.git "$folder/include" || return
  fi
  echo "$folder/include"
}

# Configures a preset with any further CMake flags, builds it and runs its tests.
test_preset() (
  cd "$root" || exit
  cmake --preset "$@"
  cmake --build --preset "$1" -j "$jobs"
  ctest --preset "$1" -j "$jobs"
)

# Builds a program of bench/ and hands it, with the remaining arguments, to scripts/$1.py.
run_measurement() {
  need "${library_packages[@]}" libbenchmark-dev libfftw3-dev libavutil-dev libzita-convolver-dev python3-matplotlib \
    juce-modules-source-data zlib1g-dev
  (cd "$root" && cmake --preset bench -DQFT_BUILD_TOOL=OFF && cmake --build build/bench -j "$jobs" --target "$2") >&2
  PATH=/usr/bin:$PATH python3 -B "$root/scripts/$1.py" --binary "$root/build/bench/bench/$2" "${@:3}"
}
