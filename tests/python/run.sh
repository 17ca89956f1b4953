#!/usr/bin/env bash
# Tests the Python package, and installs it afresh: from a git URL of the last commit, and by a wheel from the sdist.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/../../scripts/common.sh"
need git ffmpeg
need_tool
CMAKE_ARGS=-DQFT_WERROR=ON need_package tests
QFT_OLD_LIBROSA=$(installed_alone old-librosa librosa==0.10.2.post1)
export QFT_OLD_LIBROSA

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CXX=${CXX:-c++} TMPDIR=$work CCACHE_BASEDIR=$work
cd "$work"

afresh() {
  /usr/bin/python3 -m venv "$1"
  "$1/bin/pip" install -q --no-compile "$2"
  "$1/bin/python" "$root/tests/python/installed.py"
}
installs() {
  afresh from-git "git+file://$root"
  "$python" -m build --no-isolation --outdir dist "$root" >build.log || { cat build.log && false; }
  afresh from-sdist dist/qft_fft-*.whl
}

installs &
OMP_NUM_THREADS=1 "$python" -m pytest -q -p no:cacheprovider "$root/tests/python"
(cd "$root/python" && "$python" -m mypy --strict --cache-dir "$work/mypy" --config-file ../pyproject.toml qft)
wait $!
