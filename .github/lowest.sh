#!/usr/bin/env bash
# Test with the oldest release of each dependency. Arguments go to pytest in place of the default.
set -euo pipefail
cd "$(dirname "$0")/.."

place=$(mktemp -d)
trap 'rm -rf "$place"' EXIT
python3 -m venv "$place/venv"
export VIRTUAL_ENV="$place/venv" PATH="$place/venv/bin:$PATH" NUMBA_CACHE_DIR="$place/numba"
pip install -q uv
uv pip install -q --resolution lowest-direct -e ".[data,formats,dask]"

# The test tools have no floors, and must not move the versions above.
uv pip freeze --exclude-editable | tee "$place/lowest.txt"
uv pip install -q -c "$place/lowest.txt" pytest pytest-xdist hypothesis cvxpy scikit-learn statsmodels selenium

[ $# -gt 0 ] || set -- -n auto --dist loadfile nbs/{support,core,data,files,design,models,inference,report} \
    nbs/{cli,package,checks/command,checks/reading,reference/saved_format}.ipynb
pytest -q "$@"
