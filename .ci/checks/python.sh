#!/usr/bin/env bash
# Installs the Python package as a user would, and checks it. The argument is an environment with the tools of
# .ci/python-tools.txt.
set -euo pipefail
cd "$(dirname "$0")/../../apps/python"
python="$1/bin/python"

"$python" -m ruff check --no-cache --config pyproject.toml $(git ls-files ':/*.py')
"$python" -m ruff format --no-cache --config pyproject.toml --check $(git ls-files ':/*.py')
"$python" -m pip install --quiet --root-user-action ignore --no-index --no-build-isolation .
"$python" -m mypy --cache-dir /dev/null &
types=$!
"$python" -m pytest -q -p no:cacheprovider
wait "$types"
