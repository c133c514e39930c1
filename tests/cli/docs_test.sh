#!/usr/bin/env bash
# Runs the manual's commands as they are written, each page in a folder of its own, on simulated
# stand-ins for the data that they name. It passes over those whose comment starts with "# needs",
# and those that the tests in `elsewhere` run.
#
#   docs_test.sh PRODROME
set -euo pipefail
root=$(realpath "$(dirname "$0")/../..")
PRODROME=$(realpath "$1")
export PRODROME PATH=${PRODROME%/*}:$PATH
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir -p "$work/given/data" "$work/given/mine"
cd "$work/given"
{
  small=(--set subjects=1 --set seizures=3 --set duration=5h)
  prodrome simulate --out chb-mit "${small[@]}" --set layout=chb-mit --set channels=22
  prodrome simulate --out cohort "${small[@]}"
  prodrome simulate --out short --set subjects=1 --set seizures=0 --set duration=15s --set channels=22
  prodrome run baseline --data cohort --out scored
  prodrome evaluate baseline --data chb-mit --out earlier
} >"$work/log" 2>&1
cp -al chb-mit data/
cp earlier/results.json expected.json
cp short/sim01/sim01_01.edf new.edf
cut -d, -f1-3 scored/scores.csv | tee scores.csv >mine/scores.csv
printf 'subject,onset,end\nsim01,17000,17050\n' | tee seizures.csv >mine/seizures.csv
printf 'clip,preictal\nDog_1_test_segment_0001.mat,0\nDog_1_test_segment_0002.mat,1\n' | tee key.csv >submission.csv
mkdir ward
cp -al cohort/sim01 ward/P01
sed 's/^sim01,/P01,/' cohort/seizures.csv >ward/seizures.csv
mkdir -p counts/p01
awk 'BEGIN { print "start,duration,spikes"; for (h = 0; h < 3000; h++) print 3600 * h ",3600," h % 7 }' >counts/p01/features.csv
awk 'BEGIN { print "onset,duration"; for (h = 100; h < 3000; h += 100) print 3600 * h + 1800 ",60" }' >counts/p01/seizures.csv
awk 'BEGIN { print "onset"; for (i = 0; i < 48; i++) printf "2024-%02d-%02d %02d:20\n", 1 + i / 4, 1 + 7 * (i % 4) + i % 5, 7 * i % 24 }' >diary.csv

amplifier() { head -c $((21 * 256 * 4 * 20)) /dev/zero; }
export -f amplifier

declare -A elsewhere=(
  [scripts/test.sh]="all of them"
  [scripts/download.sh]=cli.Download
  [cmake]=install.MovedPrefix
  [snakemake]=cluster.Workflow
  [TMPDIR=/shared/tmp]=cluster.Workflow
  [tests/regression/presets_test.sh]=regression.Presets
  [examples/own_model.py]=python/tests/test_examples.py
)

# The commands of a page's sh blocks, each on one line.
commands_in() {
  awk '/^```/ { inside = $0 == "```sh"; next } inside' "$1" | sed -e ':a' -e '/\\$/{N; s/\\\n//; ba}' |
    grep -Ev '# needs |^$' || true
}

count=0
for page in "$root"/README.md "$root"/docs/*.md "$root"/docs/papers/*.md; do
  folder=$work/$(basename "$page" .md)
  cp -al "$work/given" "$folder"
  cd "$folder"
  ln -s "$root/scripts" scripts
  if [[ $page == */report.md ]]; then
    mkdir runs features
    cp -a scored runs/forest
    cp -a scored runs/svm
    cp -a scored/features features/chb-mit
  fi
  if [[ $page == */commands.md ]]; then
    rm -r cohort && mkdir runs
    mv scored runs/svm
    cp chb-mit/chb01/chb01_03.edf .
  fi
  while read -r command; do
    [[ -z ${elsewhere[${command%% *}]:-} ]] || continue
    if [[ $command == "prodrome compare expected.json runs/forest "* ]]; then
      cp --remove-destination runs/forest/results.json expected.json
    fi
    if ! bash -o pipefail -c "$command" </dev/null >"$work/log" 2>&1; then
      echo "$page: this fails: $command"
      cat "$work/log"
      exit 1
    fi
    count=$((count + 1))
  done < <(commands_in "$page")
  rm -rf "$folder"
done
echo "$count commands ran."
((count >= 50))
