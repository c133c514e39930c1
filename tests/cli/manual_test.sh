#!/usr/bin/env bash
# manual_test.sh BUILD: what the build derives from the programs is current, and the completion works.
set -euo pipefail
root=$(realpath "$(dirname "$0")/../..")
manual=$1/manual

if ! diff -u "$root/docs/commands.md" "$manual/commands.md"; then
  echo "docs/commands.md is out of date. Run: cp $manual/commands.md docs/" >&2
  exit 1
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
touch "base line.json"
# shellcheck disable=SC1091 # the build writes it
source "$manual/prodrome.bash"

completes() { # EXPECTED WORD...
  COMP_WORDS=(prodrome "${@:2}")
  COMP_CWORD=$(($# - 1))
  _prodrome || true
  local IFS=,
  [[ ${COMPREPLY[*]} == "$1" ]] && return
  echo "prodrome ${*:2} completes as \"${COMPREPLY[*]}\", not \"$1\"" >&2
  return 1
}
completes cohort,compare co
completes --junit compare a b --j
completes "baseline,base line.json" run base
completes corner sweep baseline --choose c
completes presets,protocols list pr
completes "" run baseline --out base # which leaves it to bash's file names
