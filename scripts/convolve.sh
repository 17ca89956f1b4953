#!/usr/bin/env bash
# Installs what is missing, and times qft.signal's filtering beside scipy's and torchaudio's.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

time_in_python convolve "$@"
