#!/usr/bin/env bash
# install_test.sh BUILD: an installed Prodrome works after its prefix is moved, as a program and as
# a library. CXX and CXXFLAGS are those of the consumer.
set -euo pipefail
here=$(realpath "$(dirname "$0")")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cmake --install "$1" --prefix "$work/first" >/dev/null
prefix="$work/moved prefix"
mv first "$prefix"
prodrome=$prefix/bin/prodrome
ldd "$prodrome-run" >libraries
grep libprodrome.so libraries | grep -qF "$prefix"

"$prodrome" simulate --out data --set layout=chb-mit --set subjects=1 --set channels=2 \
  --set duration=6h --set seizures=4
"$prodrome" run baseline --data data --out program
"$prodrome" tables "$prefix/share/prodrome/papers/forest-2020.json" --data data --out tables \
  --set 'dataset.channels=[]' --dry-run
"$prodrome" list --schema | cmp - "$prefix/share/prodrome/config.schema.json"
for program in "$prefix"/bin/*; do
  grep -q '^.SH SYNOPSIS' "$prefix/share/man/man1/${program##*/}.1"
done
bash -c 'source "$1" && complete -p prodrome' - "$prefix/share/bash-completion/completions/prodrome"

cmake -S "$here" -B consumer -G Ninja -DCMAKE_PREFIX_PATH="$prefix"
cmake --build consumer
consumer/consumer data library
cmp program/results.json library/results.json
