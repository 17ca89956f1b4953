#!/usr/bin/env bash
# Holds this tree to the latest release: what was written or built against that must still work.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/../../scripts/common.sh"
need "${library_packages[@]}" "${tool_packages[@]}" git abigail-tools libgtest-dev libgmock-dev time \
  python3-numpy python3-scipy python3-pil sonic-pi-samples pocketsphinx-testdata

work=$root/build/compatibility
old_source=$(release_source)
failed=0

fail() {
  echo "Broken since the release: $1" >&2
  failed=1
}

# Builds source $2 into $work/$1/prefix. The interface is the same with the scalar kernels alone.
build() {
  rm -rf "${work:?}/$1/prefix" "$work/$1/CMakeCache.txt"
  cmake -S "$2" -B "$work/$1" >/dev/null
  cmake -L -N "$work/$1" | grep -E '^(QFT|BUILD)_\w+:(BOOL|STRING)' >"$work/$1/options"
  cmake "$work/$1" -DBUILD_SHARED_LIBS=ON -DBUILD_TESTING=OFF -DQFT_BUILD_EXAMPLES=OFF -DQFT_ISAS=scalar \
    -DCMAKE_CXX_FLAGS_RELEASE=-g '-DQFT_KERNEL_FLAGS=-O1;-g0' -DCMAKE_INSTALL_LIBDIR=lib >/dev/null
  cmake --build "$work/$1" -j "$jobs" >/dev/null
  cmake --install "$work/$1" --prefix "$work/$1/prefix" >/dev/null
}

# Each of these lists one part of the interface of the build in $1.
options() { cat "$1/options"; }
installed_files() { find "$1/prefix" -printf '%P\n' | sed -E 's/(\.so\.[0-9]+)[.0-9]*$/\1/'; }
imported_targets() { grep -hoE '^add_\w+\(qft::\w+' "$1"/prefix/lib/cmake/qft/*.cmake; }
macros() {
  printf '#include <qft/qft.h>\n#include <qft/fftw/fftw3.h>\n' | cc -dM -E -I "$1/prefix/include" - |
    grep -E '^#define (QFT|FFTW)_' | sed -E 's/(_INIT|_MINOR|_PATCH|\)) .*/\1/'
}
# Each flag with its default, and again with each of its choices.
flags() {
  local command
  for command in "" spectrum convolve info; do
    "$1/prefix/bin/qft" ${command:+"$command"} --help | /usr/bin/python3 -c '
import re, sys
for names, rest in re.findall(r"^  (-\S+)(.*?)(?:  |$)", sys.stdin.read(), re.M):
    choices = "".join(re.findall(r"{(.*)}", rest)).split(",")
    for name in names.split(","):
        print(*(f"{sys.argv[1]} {name} {word}" for word in choices + re.findall(r"\[.*\]", rest)), sep="\n")' "$command"
  done
}

build old "$old_source"
build new "$root"

for part in options installed_files imported_targets macros flags; do
  for side in old new; do "$part" "$work/$side" | sort -u >"$work/$side/list"; done
  lost=$(comm -23 "$work/old/list" "$work/new/list")
  [[ -s $work/old/list && -z $lost ]] || fail "$part: $lost"
  echo "$(wc -l <"$work/old/list") ${part/_/ }"
done

# These are opaque, but abidiff takes their headers for the public ones of the same names.
printf '[suppress_type]\nname_regexp = ^qft_(plan|spectrum)$\n' >"$work/opaque"
for library in libqft.so libqft-fftw3.so; do
  abidiff --suppressions "$work/opaque" --no-added-syms --drop-private-types --fail-no-debug-info \
    --headers-dir1 "$old_source/include" --headers-dir2 "$root/include" \
    "$work"/{old,new}/prefix/lib/$library || fail "the ABI of $library"
done

# The release's own examples and tests: as binaries made then, and as sources compiled today.
for side in old new; do
  cmake -S "$root/tests/compatibility" -B "$work/$side/programs" -DRELEASE="$old_source" \
    -DCMAKE_PREFIX_PATH="$work/$side/prefix" -DCMAKE_SKIP_RPATH=ON >/dev/null
  if ! cmake --build "$work/$side/programs" -j "$jobs" >"$work/log" ||
    ! LD_LIBRARY_PATH=$work/new/prefix/lib ctest --test-dir "$work/$side/programs" -j "$jobs" --output-on-failure >"$work/log"; then
    cat "$work/log"
    fail "programs built against the $side headers"
  fi
done
cmake -S "$root/tests/compatibility" -B "$work/vendored" -DVENDORED="$root" >/dev/null || fail "the targets of add_subdirectory"
# Three of its refusals have become results: a piped W64, a chain of Ogg streams, and a response at another rate.
rm -rf "$work/cli" && cp -r "$old_source/tests/cli" "$work/cli"
sed -i -E '/W64 stream|several Ogg streams/d; s/\("16000 Hz and .*rate=48000\)\),//' "$work"/cli/test_*.py
(cd "$work/cli" && QFT_TOOL=$work/new/prefix/bin/qft /usr/bin/python3 -B -m unittest -q) || fail "the tool"

((failed == 0)) && echo "Compatible with $release"
