#!/usr/bin/env bash
# Installs what is missing, and times each preset beside the programs that define it.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

time_in_python features "$@"
