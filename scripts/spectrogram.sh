#!/usr/bin/env bash
# Installs what is missing, builds the tool and draws a spectrogram.
# Usage: scripts/spectrogram.sh [RECORDING [flags of `qft spectrum`]]
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

if (($# == 0)); then
  need sonic-pi-samples
  set -- /usr/share/sonic-pi/samples/guit_harmonics.flac
elif [[ $1 != - && ! -e $1 ]]; then
  echo "There is no file '$1'. Usage: $0 [RECORDING [flags]]" >&2
  exit 1
fi
# With the drop-in, this is all that `cmake --install` installs.
{
  need "${library_packages[@]}" "${tool_packages[@]}"
  (cd "$root" && cmake --preset release -DBUILD_TESTING=OFF && cmake --build --preset release -j "$jobs" --target qft_tool qft_fftw3 qft_embedded)
} </dev/null

output=(-o spectrogram.png)
for flag in "$@"; do
  [[ $flag != -o* && $flag != --output* ]] || output=()
done
"$root/build/release/qft" spectrum "$@" "${output[@]}"
((${#output[@]} == 0)) || echo "Wrote spectrogram.png"
echo "The tool is $root/build/release/qft"
