#!/usr/bin/env bash
# Installs what is missing, and times each preset beside the programs that define it.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"
need_references

unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 PYTHONPATH=$root/tests/references PYTHONWARNINGS=ignore
run_measurement features qft_python_module "$@"
