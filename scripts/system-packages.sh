#!/bin/sh
# Install, if any is missing, the libraries that the Gmsh wheel links to and the C compiler that
# DOLFINx compiles its forms with. Arguments name further Debian packages.
set -eu
[ "$(uname -s)" = Linux ] || exit 0
PATH=$PATH:/sbin:/usr/sbin

known=$(ldconfig -p 2>/dev/null || true)
missing=
for package in "$@"; do
    dpkg -s "$package" >/dev/null 2>&1 || missing="$missing $package"
done
while read -r library package; do
    case $known in *"$library "*) ;; *) missing="$missing $package" ;; esac
done <<'LIBRARIES'
libGL.so.1 libgl1
libGLU.so.1 libglu1-mesa
libXcursor.so.1 libxcursor1
libXext.so.6 libxext6
libXfixes.so.3 libxfixes3
libXft.so.2 libxft2
libXinerama.so.1 libxinerama1
libXrender.so.1 libxrender1
libfontconfig.so.1 libfontconfig1
libgomp.so.1 libgomp1
LIBRARIES
echo '#include <math.h>' | cc -E - >/dev/null 2>&1 || missing="$missing gcc libc6-dev"

# Debian ships the headers of its own Python apart from the interpreter.
if [ -x .venv/bin/python ]; then
    missing=$missing$(.venv/bin/python -c '
import os, sysconfig
if not os.path.exists(sysconfig.get_path("include") + "/Python.h"):
    print(f" python{sysconfig.get_python_version()}-dev")')
fi
[ -n "$missing" ] || exit 0

if command -v apt-get >/dev/null && [ "$(id -u)" = 0 ]; then
    as_root=
elif command -v apt-get >/dev/null && sudo -n true 2>/dev/null; then
    as_root="sudo -n"
else
    cat >&2 <<MESSAGE
chlorfem needs system packages that are missing. On Debian or Ubuntu, run

    sudo apt-get install$missing

and try again. On another system, install the packages that match those names. If the libraries
come from environment modules or conda, skip this check with: make -o system demo
MESSAGE
    exit 1
fi
echo "Installing system packages:$missing"
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
