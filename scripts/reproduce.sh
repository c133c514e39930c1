#!/usr/bin/env bash
# Writes a paper's result tables, with the published figures, ours and the prospective twin's.
#
#   scripts/reproduce.sh PAPER DATA_DIR OUT [--small] [--table NAME] [--dry-run] [OPTION...]
#
# It prints an estimate of the time first. The options are those of `prodrome tables`. $PRODROME
# names the program; without it, this checkout is built and used.
set -euo pipefail
root=$(realpath "$(dirname "$0")/..")

recipe=$root/scripts/papers/${1:-}.json
if (($# < 3)) || [[ ! -f $recipe ]]; then
  echo "usage: $0 PAPER DATA_DIR OUT [--small] [--table NAME] [--dry-run] [OPTION...]" >&2
  echo "PAPER is one of:" >&2
  basename --suffix=.json "$root"/scripts/papers/*.json >&2
  exit 2
fi
if [[ -z ${PRODROME:-} ]]; then
  (
    cd "$root"
    # shellcheck source=scripts/common.sh
    source scripts/common.sh
    # shellcheck disable=SC2119 # it needs nothing beyond the list
    install_packages
    build release prodrome_main
  )
  PRODROME=$root/build/bin/prodrome
fi
exec "$PRODROME" tables "$recipe" --data "$2" --out "$3" "${@:4}"
