#!/usr/bin/env bash
# Checks that a build for 32-bit Arm has NEON kernels, with the system's Highway and with the newest. The two decide that in
# different ways, and a build without NEON still passes every test of values. One small kernel is enough to tell.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/../../scripts/common.sh"
need libhwy-dev g++-arm-linux-gnueabihf

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
printf '#define HWY_TARGET_INCLUDE "kernel.cc"\n#include "kernels/signal/bands.cc"\n' >"$work/kernel.cc"

newest=$(newest_highway)
for highway in /usr/include "$newest"; do
  ln -sfn "$highway/hwy" "$work/hwy"
  arm-linux-gnueabihf-g++ -std=c++20 -O1 -Wno-psabi -mfp16-format=ieee '-DQFT_TARGETS=(QFT_NEON|0)' \
    -DQFT_DOUBLE=1 -DQFT_FIXED_POINT=1 -DQFT_VARIANTS=1 -I "$root/src" -I "$root/include" -isystem "$work" \
    -S "$work/kernel.cc" -o "$work/kernel.s"
  # The registers q0 to q15 are NEON's.
  if ! grep -qE 'vmul\.f32\s+q[0-9]' "$work/kernel.s"; then
    echo "With the Highway in $highway, 32-bit Arm gets no NEON kernels." >&2
    exit 1
  fi
  echo "NEON with the Highway in $highway"
done
