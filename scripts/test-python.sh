#!/usr/bin/env bash
# Builds the programs, and runs the tests of the Python package and of the examples.
#
#   scripts/test-python.sh [PYTEST_ARGUMENT...]
#
# Their packages go into build/python: from conda-forge if there is conda, mamba or micromamba, and
# otherwise from PyPI, whose PyTorch is several gigabytes.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/common.sh
source scripts/common.sh

install_packages python3-venv
build release prodrome_main
if conda_program >/dev/null; then
  conda_environment build/python python/tests/environment.yml
else
  python_tools build/python python/tests/requirements.txt
fi
PRODROME=$PWD/build/bin/prodrome build/python/bin/python -m pytest "$@"
