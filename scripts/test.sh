#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests. Arguments go to CMake.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

need "${library_packages[@]}" "${test_packages[@]}"
test_preset release -DBUILD_TESTING=ON "$@"
