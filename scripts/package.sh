#!/usr/bin/env bash
# Installs what is missing, builds, and writes a package. It needs Debian.
#
#   scripts/package.sh [deb]      a Debian package, in build/
#   scripts/package.sh wheel      a Python wheel that carries its libraries, in dist/
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/common.sh
source scripts/common.sh
export PRODROME_CONDA=0

deb() {
  install_packages dpkg-dev file
  build release prodrome_main
  cd build
  cpack
}

# The Debian package that has a file, which dpkg may know without its /usr.
package_of() { { dpkg-query -S "$1" || dpkg-query -S "${1#/usr}"; } 2>/dev/null | cut -d: -f1; }

# add_licences UNPACKED_WHEEL copies the licence of each library that is bundled or compiled in.
add_licences() {
  local folder linked bundled original package
  local packages=(libcli11-dev libeigen3-dev nlohmann-json3-dev)
  packages+=("$(package_of /usr/include/boost/version.hpp)")
  linked=$(ldd build-wheel/bin/prodrome-run | awk '$2 == "=>" { print $3 }' | xargs realpath)
  for bundled in "$1"/*.libs/*; do
    # auditwheel puts a hash into each name.
    original=$(basename "$bundled" | sed -E 's/-[0-9a-f]{8}(\.|$)/\1/')
    if ! package=$(package_of "$(grep -m 1 "/$original\$" <<<"$linked")"); then
      echo "error: $original is from no Debian package, so its licence is unknown." >&2
      return 1
    fi
    packages+=("$package")
  done
  folder=$(echo "$1"/*.dist-info)/licenses/bundled
  mkdir -p "$folder"
  for package in "${packages[@]}"; do cp "/usr/share/doc/$package/copyright" "$folder/$package"; done
  cp -rL /usr/share/common-licenses "$folder/"
  {
    echo "The wheel carries code of these Debian packages. Each one's licence is in the file of its"
    echo "name, which may refer to common-licenses/. \`apt-get source NAME=VERSION\` gives the source."
    echo
    dpkg-query -W -f '${Package}: ${source:Package}=${source:Version}\n' "${packages[@]}" | sort -u
  } >"$folder/README"
}

wheel() {
  install_packages python3-venv
  python_tools build/wheel-venv scripts/requirements-wheel.txt
  PATH=$PWD/build/wheel-venv/bin:$PATH
  local work=build/wheel
  rm -rf "$work"
  pip wheel --disable-pip-version-check --no-deps --no-build-isolation --wheel-dir "$work/linked" . >&2
  auditwheel repair --wheel-dir "$work/repaired" "$work"/linked/*.whl >&2
  python -m wheel unpack --dest "$work/unpacked" "$work"/repaired/*.whl >&2
  add_licences "$work"/unpacked/*
  mkdir -p dist
  python -m wheel pack --dest-dir dist "$work"/unpacked/* >&2
  echo "dist/$(basename "$work"/repaired/*.whl)"
}

case ${1:-deb} in
  deb) deb ;;
  wheel) wheel ;;
  *)
    echo "usage: scripts/package.sh [deb|wheel]" >&2
    exit 2
    ;;
esac
