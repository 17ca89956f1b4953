#!/usr/bin/env bash
# Holds this tree to the releases: what was written, built or stored with one of them must still work.
#
# The interface is compared with the latest release's alone, as that was held to the one before it in the same way.
# The examples and tests of every release are run.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/../../scripts/common.sh"
need "${library_packages[@]}" "${test_packages[@]}" git abigail-tools
need_package compatibility

here=$root/tests/compatibility
old=$root/build/compatibility-old
new=$root/build/compatibility-new
old_source=$(source_of "$release")
failed=0

fail() {
  echo "Broken since the release: $1" >&2
  failed=1
}

# Usage: build FOLDER SOURCE [CMAKE FLAGS]. It installs in FOLDER/prefix.
build() {
  rm -rf "${1:?}/prefix" "$1/CMakeCache.txt"
  cmake -S "$2" -B "$1" >/dev/null
  cmake -L -N "$1" | grep -E '^(QFT|BUILD)_\w+:(BOOL|STRING)' >"$1/options"
  cmake "$1" -DBUILD_SHARED_LIBS=ON -DBUILD_TESTING=OFF -DQFT_BUILD_EXAMPLES=OFF -DCMAKE_INSTALL_LIBDIR=lib "${@:3}" >/dev/null
  cmake --build "$1" -j "$jobs" >"$1/log" || { cat "$1/log" && false; }
  cmake --install "$1" --prefix "$1/prefix" >/dev/null
}

# Each of these lists one part of the interface of the build in $1.
options() { cat "$1/options"; }
installed_files() { find "$1/prefix" -printf '%P\n' | sed -E 's/(\.so\.[0-9]+)[.0-9]*$/\1/'; }
imported_targets() { grep -hoE '^add_\w+\(qft::\w+' "$1"/prefix/lib/cmake/qft/*.cmake; }
macros() {
  printf '#include <qft/qft.h>\n#include <qft/fftw/fftw3.h>\n' | cc -dM -E -I "$1/prefix/include" - |
    grep -E '^#define (QFT|FFTW)_' | sed -E 's/(_INIT|_MINOR|_PATCH|\)) .*/\1/'
}
# The old build has its package in a folder of its own; today's is installed.
python_names() { PYTHONPATH=$1/package "$python" "$here/python_names.py"; }
# Each flag with its default, and again with each of its choices.
flags() {
  local command
  for command in "" spectrum features convolve info; do
    "$1/prefix/bin/qft" ${command:+"$command"} --help | /usr/bin/python3 -c '
import re, sys
for names, rest in re.findall(r"^  (-\S+)(.*?)(?:  |$)", sys.stdin.read(), re.M):
    choices = "".join(re.findall(r"{(.*)}", rest)).split(",")
    for name in names.split(","):
        print(*(f"{sys.argv[1]} {name} {word}" for word in choices + re.findall(r"\[.*\]", rest)), sep="\n")' "$command"
  done
}

compare_interfaces() {
  local part side lost library
  for part in options installed_files imported_targets macros flags python_names; do
    for side in "$old" "$new"; do "$part" "$side" | sort -u >"$side/list"; done
    lost=$(comm -23 "$old/list" "$new/list")
    [[ -s $old/list && -z $lost ]] || fail "$part: $lost"
    echo "$(wc -l <"$old/list") ${part/_/ }"
  done
  # These are opaque, but abidiff takes their headers for the public ones of the same names.
  printf '[suppress_type]\nname_regexp = ^qft_(plan|spectrum)$\n' >"$new/allowed"
  # These carry their sizes, so that they may grow at their ends. The release's binaries, which run below, pass the old size.
  printf '[suppress_type]\nname_regexp = ^qft_(feature|convolver)_options$\nhas_data_member_inserted_at = end\n' >>"$new/allowed"
  for library in libqft.so libqft-fftw3.so; do
    abidiff --suppressions "$new/allowed" --no-added-syms --drop-private-types --fail-no-debug-info \
      --headers-dir1 "$old_source/include" --headers-dir2 "$root/include" \
      "$old/prefix/lib/$library" "$new/prefix/lib/$library" || fail "the ABI of $library"
  done
  cmake -S "$here" -B "$new/vendored" -DVENDORED="$root" >/dev/null || fail "the targets of add_subdirectory"
}

# The examples and tests of the release $1, on today's libraries: as binaries made then, and as sources compiled today.
run_programs() {
  local source headers folder
  source=$(source_of "$1")
  for headers in "$source/include" ""; do
    folder=$new/programs-$1${headers:+-as-built}
    cmake -S "$here" -B "$folder" -DRELEASE="$source" -DHEADERS="$headers" -DCMAKE_PREFIX_PATH="$new/prefix" >/dev/null
    if ! cmake --build "$folder" -j "$jobs" >"$folder/log" ||
      ! ctest --test-dir "$folder" -j "$jobs" --output-on-failure --no-tests=error >"$folder/log"; then
      cat "$folder/log"
      fail "the programs of $1, compiled against ${headers:-the headers of today}"
    fi
  done
}

# The tests of the tool of the release $1, on today's. corrected-$1.sed takes out the results that have been corrected.
run_tool_tests() {
  local folder=$new/cli-$1
  rm -rf "$folder"
  cp -r "$(source_of "$1")/tests/cli" "$folder"
  sed -i -E -f "$here/corrected-$1.sed" "$folder"/test_*.py
  (cd "$folder" && QFT_TOOL=$new/prefix/bin/qft QFT_PLAIN_TOOL=$new-plain/prefix/bin/qft QFT_HAS_FFMPEG=1 \
    /usr/bin/python3 -B -m unittest -q) || fail "the tool of $1"
}

build "$old" "$old_source" "${unoptimised_build[@]}" -DQFT_BUILD_PYTHON=ON -DPython_EXECUTABLE="$python" \
  -Dnanobind_DIR="$("$python" -m nanobind --cmake_dir)"
rm -rf "$old/package" && mkdir "$old/package"
cp -r "$old_source/python/qft" "$old/prefix/qft" "$old/package"
rm -r "$old/prefix/qft"
build "$new" "$root" -DCMAKE_PROJECT_INCLUDE="$here/debug_information.cmake"
build "$new-plain" "$root" -DBUILD_SHARED_LIBS=OFF -DQFT_FFMPEG=OFF -DQFT_BUILD_FFTW=OFF

compare_interfaces
for commit in "$release" "${earlier_releases[@]}"; do
  run_programs "$commit"
  run_tool_tests "$commit"
done
[[ -d $here/stored/$release ]] || fail "there are no samples of what it stored"
QFT_FFTW=$new/prefix/lib/libqft-fftw3.so "$python" -m pytest -q -p no:cacheprovider "$here" || fail "stored data"

((failed == 0)) && echo "Compatible with $release ${earlier_releases[*]}"
