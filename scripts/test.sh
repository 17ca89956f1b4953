#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests. Arguments go to CMake.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${library_packages[@]}" "${tool_packages[@]}" libgtest-dev libgmock-dev time \
  python3-numpy python3-scipy python3-pil pocketsphinx-testdata sonic-pi-samples ffmpeg flac lame sox poppler-utils \
  lv2-dev lilv-utils sndfile-tools fonts-dejavu-core libfftw3-dev libzita-convolver-dev \
  imagemagick gfortran libfftw3-mpi-dev libopenmpi-dev juce-modules-source-data zlib1g-dev libkissfft-dev
test_preset release -DBUILD_TESTING=ON "$@"
