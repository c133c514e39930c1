#!/usr/bin/env bash
# Installs what is missing, builds, and writes a Debian package to build/.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/common.sh
source scripts/common.sh

install_packages dpkg-dev file
build release prodrome_main
cd build
cpack
