#!/bin/sh
# Run a few quick tests on the lowest version of each dependency that pyproject.toml allows.
set -eu
cd "$(dirname "$0")/.."
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

echo "== On the lowest versions"
"${PYTHON:-.venv/bin/python}" -m venv "$scratch/venv"
python=$scratch/venv/bin/python
"$python" scripts/lowest_requirements.py >"$scratch/lowest.txt"
"$python" -m pip install --quiet --disable-pip-version-check --no-compile --only-binary :all: \
    -r "$scratch/lowest.txt" pytest hypothesis

# Another Numba must not replace the kernels that are cached in the checkout.
export NUMBA_CACHE_DIR="$scratch/numba"
export PYTHONPATH="$PWD"  # for the processes that tests start
"$python" -m pytest -q -p no:cacheprovider --disable-warnings @scripts/lowest-tests.txt
