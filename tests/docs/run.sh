#!/usr/bin/env bash
# Runs every line of every `sh` block in the README and the docs, in a copy of the tree with a home of
# its own. The long ones are quick here: ctest runs only the examples, and the benchmark few lengths.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/../../scripts/common.sh"
need git sox sonic-pi-samples sndfile-tools lilv-utils pkgconf dpkg-dev file python3-venv python3-dev

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
git clone -q "$root" "$work/qft"
git -C "$root" diff --binary HEAD | git -C "$work/qft" apply --index --allow-empty
cd "$work/qft"

mkdir "$work/bin" "$work/home"
printf '#!/bin/sh\nexec %s "$@" -R ^Examples\n' "$(command -v ctest)" >"$work/bin/ctest"
chmod +x "$work/bin/ctest"
export HOME=$work/home PATH=$work/bin:$work/home/.local/bin:$PATH QFT_QUICK=1 CCACHE_BASEDIR=$PWD CXX=${CXX:-c++}

# The reader's own files, as the pages name them.
for file in speech.wav song.flac tape.aiff dry.wav in.wav noisy.wav hall.wav; do
  sox /usr/share/sonic-pi/samples/guit_harmonics.flac -c 1 "$file" trim 0 1
done
mkdir recordings && cp speech.wav song.flac recordings
cp examples/fftw/relinked.c program.c
mkdir whisper-tiny && echo '{"feature_extractor_type": "WhisperFeatureExtractor"}' >whisper-tiny/preprocessor_config.json
mkdir -p ~/fftw-avx512/lib

run() {
  echo "$1"
  bash -o pipefail -ec "$1" </dev/null >"$work/log" 2>&1 || {
    tail -n 50 "$work/log"
    exit 1
  }
}

# Building comes first, for it installs the tool.
commands=0
for page in $(printf '%s\n' README.md docs/building.md docs/*.md | awk '!seen[$0]++'); do
  while IFS= read -r command; do
    run "$command"
    ((++commands))
    if [[ $page == README.md ]]; then
      run "cmake --install build/release --prefix $work/after-$commands && $work/after-$commands/bin/qft info"
    fi
  done < <(awk '/^```/ { inside = $0 == "```sh"; next } inside' "$page")
done

if ! git diff --stat --exit-code; then
  echo "The commands changed these tracked files." >&2
  exit 1
fi
((commands > 0))
echo "$commands commands ran"
