#include "prodrome/validation/protocol.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "validation/protocols/protocols.hpp"

namespace prodrome {
namespace {

/// All the signal that a row depends on. None of it lies beyond a join.
Interval footprint(const LabelledWindows& windows, std::size_t row) {
  const Interval& window = windows.windows[row];
  Interval span{window.start_s - windows.reach_before_s, window.end_s + windows.reach_after_s};
  const auto next = std::ranges::lower_bound(windows.joins_s, window.end_s);
  if (next != windows.joins_s.begin()) span.start_s = std::max(span.start_s, *(next - 1));
  if (next != windows.joins_s.end()) span.end_s = std::min(span.end_s, *next);
  return span;
}

}  // namespace

const Catalog<Protocol>& Protocol::catalog() {
  static const Catalog<Protocol> entries = {
      {"prospective",
       "Cuts the timeline at each cluster's end, and scores each block with a model that knows "
       "only "
       "the time before it. The first min_seizures lead seizures are only trained on.",
       make_prospective,
       {"prospective", "each block between seizures was scored by a model of the time before it"}},
      {"leave_one_seizure_out",
       "Cuts the timeline at each cluster's end, and scores each block with a model of the others.",
       make_leave_one_seizure_out,
       {"leave-one-seizure-out",
        "each block between seizures was scored by a model of the others"}},
      {"leave_one_period_out",
       "Cuts the timeline into periods that hold at most one lead seizure each, and scores each "
       "with a model of the others.",
       make_leave_one_period_out,
       {"leave-one-period-out", "each period was scored by a model of the others"}},
      {"holdout",
       "Tests the last share of the timeline, or of each class in whole seizures, with one model "
       "of the rest.",
       make_holdout,
       {"by holdout", "one model was tested on the last part of the data"}},
      {"instance_split",
       "Splits whole instances at random: recordings without a seizure, and the time before each "
       "lead seizure in its recording. The runs differ in their seizures, and test each in turn.",
       make_instance_split,
       {"by a split of instances",
        "whole instances were drawn at random for training and for test"}},
      {"leave_one_subject_out",
       "Scores each person with a model of all the others. The subjects need the same columns, and "
       "are all in memory at once.",
       make_leave_one_subject_out,
       {"leave-one-subject-out", "each person was scored by a model of the others"}},
      {"grouped",
       "Deals whole groups of windows into folds: the stretches of unknown spacing, such as "
       "Kaggle's hours, or else periods of the timeline.",
       make_grouped,
       {"grouped", "whole groups of windows were dealt into folds"}},
      {"shuffled",
       "Deals single windows into folds, class by class. Neighbours then train and test each "
       "other, "
       "so its results say nothing about prediction; it is here to reproduce papers.",
       make_shuffled,
       {"shuffled", "single windows were dealt into folds at random"}},
  };
  return entries;
}

void Protocol::declare(Options& options) {
  options
      .add("min_seizures", min_seizures,
           "The fewest lead seizures with preictal windows that a subject needs; for prospective, "
           "that the first model needs.")
      .at_least(1);
  options.add_enum("balance", balance, {"undersample", "class_weights", "none"},
                   "How the training classes are balanced. Test data never is.");
  options.add("runs", runs, "Repeats with other random choices. Results are means over them.")
      .at_least(1)
      .at_most(1000);
  options.add("final_model", final_model, "Whether to fit and save a model of all the time too.");
  options.add("without_features", without_features,
              "Whether a forecast that reads features and covariates is also fitted on the "
              "covariates alone, to show what the features add.");
}

std::vector<Split> Protocol::splits(const LabelledWindows& windows, Random random) const {
  std::vector<Split> all;
  all.reserve(runs);
  for (int i = 0; i < runs; ++i) all.push_back(split(windows, random.fork(i).fork("split")));
  return all;
}

std::optional<std::string> Protocol::objection(const LabelledWindows& windows) const {
  const std::size_t used = windows.used_clusters().size();
  if (auto too_long = windows_too_long(windows, min_seizures)) return too_long;
  if (used < static_cast<std::size_t>(min_seizures)) {
    return fmt::format("too few seizures: {} lead with preictal windows, and {} are needed", used,
                       min_seizures);
  }
  if (windows.count(Label::interictal) == 0) return "no window is interictal";
  return std::nullopt;
}

Flags Protocol::flags(const LabelledWindows& /*windows*/) const { return {Flag::trains_on_future}; }

std::optional<std::string> windows_too_long(const LabelledWindows& windows, std::size_t needed) {
  if (windows.windows.empty() || windows.clusters.empty() || windows.forecast_period)
    return std::nullopt;
  const std::size_t used = windows.used_clusters().size();
  const double window_s = std::ranges::min(windows.windows, {}, &Interval::length_s).length_s();
  const double period_s =
      std::ranges::max(windows.preictal_periods, {}, &Interval::length_s).length_s();
  const auto text = [](double time_s) { return format_duration({std::round(time_s * 1e3) / 1e3}); };
  if (used == 0 && period_s > 0 && window_s > period_s + kTimeTolerance) {
    return fmt::format(
        "its windows ({}) are longer than the preictal period ({}), so none is preictal. Make "
        "labels.preictal {} or more",
        text(window_s), text(period_s), text(2 * window_s));
  }
  // Only a period of two windows holds a whole one wherever the onset falls.
  if (used < needed && needed <= windows.clusters.size() && period_s > 0 &&
      2 * window_s > period_s + kTimeTolerance) {
    return fmt::format(
        "its windows ({}) lie wholly in the preictal period ({}) of only {} of {} lead seizures. "
        "Make labels.preictal {} or more",
        text(window_s), text(period_s), used, windows.clusters.size(), text(2 * window_s));
  }
  return std::nullopt;
}

std::vector<int> blocks_between(const std::vector<double>& cuts_s, const LabelledWindows& windows) {
  std::vector<int> blocks;
  blocks.reserve(windows.windows.size());
  for (const Interval& window : windows.windows) {
    const auto after =
        std::lower_bound(cuts_s.begin(), cuts_s.end(), window.end_s - kTimeTolerance);
    blocks.push_back(static_cast<int>(after - cuts_s.begin()));
  }
  return blocks;
}

std::vector<int> Split::tested_blocks() const {
  const std::set<int> blocks(block_of.begin(), block_of.end());
  return {blocks.lower_bound(first_tested), blocks.end()};
}

Fold Split::fold(int block, const LabelledWindows& windows) const {
  Fold fold;
  std::vector<Interval> tested;
  for (std::size_t row = 0; row < block_of.size(); ++row) {
    if (block_of[row] != block) continue;
    fold.test.push_back(row);
    Interval span = footprint(windows, row);
    if (!purge_history) span.start_s = windows.windows[row].start_s;
    for (; !tested.empty() && tested.back().end_s >= span.start_s; tested.pop_back()) {
      span.start_s = std::min(span.start_s, tested.back().start_s);
    }
    tested.push_back(span);
  }
  for (std::size_t row = 0; row < block_of.size(); ++row) {
    if (block_of[row] < 0 || block_of[row] == block) continue;
    if (past_only && block_of[row] > block) continue;
    const Interval span = footprint(windows, row);
    const auto next = std::partition_point(tested.begin(), tested.end(), [&](const Interval& test) {
      return test.end_s <= span.start_s + kTimeTolerance;
    });
    const bool shares = next != tested.end() && next->start_s < span.end_s - kTimeTolerance;
    if (!purge || !shares) fold.training.push_back(row);
  }
  return fold;
}

}  // namespace prodrome
