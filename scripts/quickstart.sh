#!/usr/bin/env bash
# Installs what is missing, builds, and runs the baseline experiment.
#
#   scripts/quickstart.sh [DATA_DIR [ARGUMENT...]]
#
# Without a folder it simulates a small cohort. Further arguments go to `prodrome run`. The output
# replaces out/quickstart/.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
out=$root/out/quickstart
prodrome=$root/build/bin/prodrome
if (($#)) && [[ ! -e $1 ]]; then
  echo "error: $1: there is no such folder. Give a dataset, or nothing for a simulated one." >&2
  exit 2
fi

(
  cd "$root"
  # shellcheck source=scripts/common.sh
  source scripts/common.sh
  # shellcheck disable=SC2119 # it needs nothing beyond the list
  install_packages
  build release prodrome_main
)

data=${1:-$out/synthetic}
(($#)) || "$prodrome" simulate --out "$data" --force --set subjects=4 --set channels=2 \
  --set effect=1.5 --set preictal=38min >&2
"$prodrome" run baseline --data "$data" --out "$out/run" --force "${@:2}"
