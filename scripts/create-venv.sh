#!/bin/sh
# Create the virtual environment $1, unless it is there, with $PYTHON or any Python from 3.12 on.
set -eu
target=$1

suits() {
    "$1" -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 12))' >/dev/null 2>&1
}

# One a line, 3.12 first: the versions in constraints.txt are tested on it.
candidates() {
    for name in python3.12 python3 python; do command -v "$name" || true; done
    echo "$PATH" | tr ':' '\n' | while IFS= read -r folder; do
        printf '%s\n' "$folder"/python3.[1-9][0-9]
    done
    printf '%s\n' "${PYENV_ROOT:-${HOME:-}/.pyenv}"/versions/3.[1-9][0-9]*/bin/python
}

if [ -x "$target/bin/pip" ] && suits "$target/bin/python"; then
    exit 0
elif [ -e "$target/pyvenv.cfg" ] && ! suits "$target/bin/python"; then
    echo "$target does not hold a working Python 3.12 or later. Remove it and try again." >&2
    exit 1
elif [ -n "${PYTHON:-}" ]; then
    python=$PYTHON
    if ! suits "$python"; then
        echo "PYTHON=$python is not Python 3.12 or later with its venv module." >&2
        exit 1
    fi
else
    python=$(candidates | while IFS= read -r each; do
        if suits "$each"; then echo "$each" && break; fi
    done)
fi

if [ -z "$python" ]; then
    cat >&2 <<'MESSAGE'
chlorfem needs Python 3.12 or later with its venv module, and none is on PATH or in pyenv.
Install one (`pyenv install 3.12`, or `apt install python3-venv python3-dev` on Ubuntu 24.04
and Debian 13), or name yours: make PYTHON=/path/to/python3.12 demo
MESSAGE
    exit 1
fi
echo "Creating $target with $("$python" --version)"
"$python" -m venv "$target"
