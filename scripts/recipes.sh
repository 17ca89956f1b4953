#!/usr/bin/env bash
# Times the candidate recipes of typical problems on this processor, which takes a few minutes and wants an idle machine.
# It writes them to the file $1, and shows how far the planner's choices are from the best. To add a processor to the
# tests, name a file in tests/planner/timings.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

if (($# != 1)) || [[ -d $1 || ! -d $(dirname -- "$1") ]]; then
  echo "Name the file to write, in a folder that exists, as in: $0 tests/planner/timings/amd-zen-5.txt" >&2
  exit 2
fi

need "${library_packages[@]}" libbenchmark-dev python3
build_preset bench qft_recipes -DQFT_BUILD_TOOL=OFF >&2
recipes=$root/build/bench/bench/qft_recipes

timings=$root/build/bench/timings.txt # so that an interrupted run leaves $1 as it was
{
  echo "# $(python3 -B "$root/scripts/processor.py")"
  "$recipes" time
} >"$timings"
mv -- "$timings" "$1"
"$recipes" check "$1"
