#!/usr/bin/env bash
# Runs presets on tiny simulated cohorts, and compares their results with those in expected/.
#
#   presets_test.sh [--update] PRODROME [PRESET...]      every preset by default
#
# The expected results are regression values: what this program gave on synthetic data. They show
# that a result has changed, not that it is right. --update writes them again, and needs jq. It
# refuses a result in which the method does not clearly work.
set -euo pipefail
# Every machine that has AVX2 tests the same kernels.
export PRODROME_INSTRUCTION_SET=${PRODROME_INSTRUCTION_SET:-AVX2}
here=$(realpath "$(dirname "$0")")
update=false
if [[ $1 == --update ]]; then
  update=true
  shift
fi
prodrome=$(realpath "$1")
presets=("${@:2}")
((${#presets[@]})) || mapfile -t presets < <(basename --suffix=.json "$here"/../../configs/*.json)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Sets the options of the simulated cohort that suits the preset. The preictal change lasts about as
# long as the preset's labels, and is strong enough for the method to find it by a wide margin.
choose_cohort() {
  local layout=chb-mit effect=1 preictal=15min file_length=1h seizures=6
  case $1 in
    baseline) preictal=35min ;;
    boosting-2022-features | synchrony-2019-features) effect=1.5 ;;
    boosting-*) layout=freiburg effect=1.5 preictal=30min ;;
    *-kaggle*) layout=kaggle-aes effect=2.5 preictal=65min file_length=10min seizures=5 ;;
    *-siena*) layout=siena effect=2 preictal=5min ;;
    synchrony-*) effect=2 preictal=5min ;;
  esac
  data=$work/$layout-$effect-$preictal
  # It takes three channels to make a graph.
  cohort=("layout=$layout" "effect=$effect" "preictal=$preictal" "file_length=$file_length"
    "seizures=$seizures" subjects=1 channels=3 duration=10h drift=0.05 day_night=0.05)
}

# Sets `settings` to what fits the preset to that cohort, and makes it quick enough for a test.
shrink() {
  settings=('dataset.channels=[]' 'dataset.subjects=[]' 'dataset.exclude=[]')
  case $1 in
    boosting-* | mrmr-*) settings+=(windows.step=20s) ;;
    forest-*) settings+=(windows.step=10s) ;;
    forecast) settings+=(windows.length=1min 'trends.spans=["1min","10min"]' trends.baseline=30min
      scoring.lead_gap=30min scoring.sop=15min validation.min_seizures=2) ;;
  esac
  case $1 in
    baseline) settings+=(model.trees=20) ;;
    *-features) settings+=(model.trees=20 labels.preictal=15min labels.gap=0s) ;;
    boosting-*) settings+=(model.trees=10 'tuning.model.max_depth=[2,3]' tuning.folds=3) ;;&
    boosting-2022) settings+=(tuning.repeats=2 labels.preictal=30min scoring.sop=30min) ;;
    forest-*) settings+=(model.trees=20 validation.runs=2) ;;&
    forest-2020) settings+=(validation.period=2h) ;;
    lstm-*) settings+=('model.layers=[6,6]' 'model.dense=[4]' model.epochs=4 model.sequence_length=5
      model.learning_rate=0.01) ;;&
    lstm-2018) settings+=('tuning.model.sequence_length=[3,5]' validation.folds=3 ensemble.groups=2) ;;
    mrmr-*) settings+=('tuning.model.c=[1,100]' 'tuning.model.gamma=[0.0078125]') ;;&
    mrmr-svm-2021 | mrmr-*-prospective) settings+=(selection.columns=8 'selection.sizes=[2,8]') ;;
  esac
}

# The method ranks the windows well and predicts three quarters of the seizures. Random alarms would
# predict the share of the time that is in warning, which must be far less.
works() {
  jq --exit-status 'all(.subjects[]; .window_auc >= 0.7 and .sensitivity >= 0.75 and
                                     .sensitivity >= .time_in_warning + 0.25)' "$1" >/dev/null
}

trim() {
  jq 'def short: walk(if type == "number" then . * 1e6 | round / 1e6 else . end);
      {format, version, synthetic, flags, subjects: [.subjects[] |
        {subject, lead_seizures, predicted, false_alarms, interictal_hours, time_in_warning,
         p_analytic, p_surrogate, p_matched, preictal_windows, interictal_windows,
         window_auc, clip_auc,
         window_metrics: (.window_metrics | {balanced_accuracy, brier})} +
        {per_window: (.per_window | if . then {window_sensitivity, window_specificity} else . end)}
      ] | short}' "$1"
}

# A change of rounding can move a split of a tree. Counts must agree exactly.
tolerances=(1e-6 window_auc=0.01 clip_auc=0.02 window_metrics=0.01
  per_window=0.005 time_in_warning=0.02 p_analytic=0.006 p_surrogate=0.006 p_matched=0.006)

status=0
for preset in "${presets[@]}"; do
  shrink "$preset"
  choose_cohort "$preset"
  [[ -d $data ]] || "$prodrome" simulate --out "$data" "${cohort[@]/#/--set=}" >/dev/null
  expected=$here/expected/$preset.json
  echo "== $preset"
  if ! "$prodrome" run "$preset" --data "$data" --out "$work/$preset" --cache "$work/cache" \
    "${settings[@]/#/--set=}" &>"$work/log"; then
    cat "$work/log"
    status=1
  elif ! $update; then
    "$prodrome" compare "$expected" "$work/$preset" "${tolerances[@]/#/--tolerance=}" || status=1
  elif works "$work/$preset/results.json"; then
    trim "$work/$preset/results.json" >"$expected"
  else
    cat "$work/log"
    echo "$preset does not clearly work on its cohort, so its expected results were kept." >&2
    status=1
  fi
done
((status == 0)) || $update || echo "If a change is meant, run: $0 --update $prodrome" >&2
exit $status
