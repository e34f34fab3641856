#!/bin/sh
# Install the last commit outside the checkout, from a wheel and from a git URL, and run new cases.
set -eu
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

run_new_case() {
    mkdir "$1"
    bin/chlorfem new "$2" "$1/case.toml"
    for engine in compiled dolfinx; do
        bin/chlorfem run "$1/case.toml" --engine "$engine" --out "$1/$engine"
        test -s "$1/$engine/report.html"
        grep -q "\"engine\": \"$engine\"" "$1/$engine/summary.json"
    done
}

install() {
    bin/python -m pip install --quiet --disable-pip-version-check -c source/constraints.txt "$@"
}

git clone --quiet "$checkout" source
"$checkout/.venv/bin/python" -m build --wheel --outdir dist source >build.log 2>&1 ||
    { cat build.log && exit 1; }
"$checkout/.venv/bin/python" -m venv .

echo "== From a wheel"
install dist/chlorfem-*.whl
bin/chlorfem doctor
run_new_case wheel column

echo "== From a git URL"
bin/python -m pip uninstall --quiet --yes chlorfem
install "git+file://$scratch/source"
run_new_case git slab
