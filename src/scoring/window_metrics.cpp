#include "scoring/window_metrics.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>

#include "prodrome/validation/window_metrics.hpp"
#include "scoring/clips.hpp"

namespace prodrome {
namespace {

WindowMetrics window_metrics(std::span<const double> values, std::span<const Label> labels,
                             double cut) {
  const Confusion confusion = confusion_at(cut, values, labels);
  const Metric brier = brier_score(values, labels);
  const double base_rate = confusion.preictal_share().value_or(0);
  const Metric relative = brier ? ratio(*brier, base_rate * (1 - base_rate)) : std::nullopt;
  return {.auc = area_under_roc(values, labels),
          .average_precision = average_precision(values, labels),
          .sensitivity = confusion.sensitivity(),
          .specificity = confusion.specificity(),
          .false_positive_share = confusion.false_positive_share(),
          .accuracy = confusion.accuracy(),
          .balanced_accuracy = confusion.balanced_accuracy(),
          .ppv = confusion.ppv(),
          .balanced_ppv = confusion.balanced_ppv(),
          .f1 = confusion.f1(),
          .kappa = confusion.kappa(),
          .mcc = confusion.mcc(),
          .brier = brier,
          .brier_skill = relative ? Metric(1 - *relative) : std::nullopt,
          .base_rate = confusion.preictal_share()};
}

ScoreLevels score_levels(std::span<const double> values, const LabelledWindows& windows) {
  const auto labelled = [&](Label label) {
    return [&, label](std::size_t i) { return windows.labels[i] == label; };
  };
  const auto measure = [&](const auto& is_chosen, Metric& mean, Metric& highest) {
    std::vector<double> own;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (is_chosen(i)) own.push_back(values[i]);
    }
    mean = ratio(std::accumulate(own.begin(), own.end(), 0.0), static_cast<double>(own.size()));
    if (!own.empty()) highest = std::ranges::max(own);
  };
  ScoreLevels levels;
  measure(labelled(Label::interictal), levels.mean_interictal, levels.max_interictal);
  measure(labelled(Label::preictal), levels.mean_preictal, levels.max_preictal);
  measure([&](std::size_t i) { return windows.is_ictal(i); }, levels.mean_ictal, levels.max_ictal);
  return levels;
}

/// Over the folds that test both classes.
std::optional<WindowMetrics> mean_over_folds(std::span<const Score> scores,
                                             std::span<const Label> labels, double cut) {
  std::map<int, std::pair<std::vector<double>, std::vector<Label>>> folds;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    auto& [own_values, own_labels] = folds[scores[i].fold];
    own_values.push_back(scores[i].value);
    own_labels.push_back(labels[i]);
  }
  std::vector<WindowMetrics> each;
  for (const auto& [number, fold] : folds) {
    WindowMetrics metrics = window_metrics(fold.first, fold.second, cut);
    if (metrics.auc) each.push_back(std::move(metrics));
  }
  if (each.empty()) return std::nullopt;
  return mean_of<WindowMetrics>(each);
}

}  // namespace

Metrics metrics_of_windows(const Subject& subject, std::span<const Score> scores,
                           const LabelledWindows& windows, const ScoringOptions& options) {
  const double cut = options.window_threshold;
  std::vector<double> values;
  values.reserve(scores.size());
  for (const Score& score : scores) values.push_back(score.value);
  Metrics m;
  m.window_metrics = window_metrics(values, windows.labels, cut);
  m.window_metrics_over_folds = mean_over_folds(scores, windows.labels, cut);
  m.window_auc = m.window_metrics->auc;
  m.preictal_windows = static_cast<double>(windows.count(Label::preictal));
  m.interictal_windows = static_cast<double>(windows.count(Label::interictal));
  m.clip_auc = ranked_clips(subject, scores, options.clip_score).auc();
  m.score_levels = score_levels(values, windows);
  return m;
}

std::optional<Bounds> auc_chance_range(std::span<const Score> scores,
                                       std::span<const Label> labels) {
  std::vector<std::pair<double, std::size_t>> rising;
  // Each run of preictal windows, as its first place and the one past its last.
  std::vector<std::pair<std::size_t, std::size_t>> periods;
  double preictal = 0;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (labels[i] == Label::neither) continue;
    const std::size_t place = rising.size();
    rising.emplace_back(scores[i].value, place);
    if (labels[i] != Label::preictal) continue;
    if (periods.empty() || periods.back().second != place) periods.emplace_back(place, place);
    ++periods.back().second;
    ++preictal;
  }
  const std::size_t count = rising.size();
  const double pairs = preictal * (static_cast<double>(count) - preictal);
  if (pairs == 0) return std::nullopt;

  // The sums of the ranks up to each place, twice round.
  std::ranges::sort(rising);
  std::vector<double> sums(2 * count + 1);
  for (std::size_t first = 0, end = 0; first < count; first = end) {
    while (end < count && rising[end].first == rising[first].first) ++end;
    for (std::size_t i = first; i < end; ++i)
      sums[rising[i].second + 1] = sums[count + rising[i].second + 1] =
          static_cast<double>(first + end + 1) / 2;
  }
  std::partial_sum(sums.begin(), sums.end(), sums.begin());

  std::vector<double> aucs(std::min<std::size_t>(count, 1000));
  for (std::size_t i = 0; i < aucs.size(); ++i) {
    const std::size_t shift = i * count / aucs.size();
    double ranks = 0;
    for (const auto& [first, end] : periods) ranks += sums[end + shift] - sums[first + shift];
    aucs[i] = (ranks - preictal * (preictal + 1) / 2) / pairs;
  }
  std::ranges::sort(aucs);
  const std::size_t tail = aucs.size() / 40;
  return Bounds{aucs[tail], aucs[aucs.size() - 1 - tail]};
}

std::optional<std::vector<ReliabilityBin>> reliability(std::span<const Score> scores,
                                                       std::span<const Label> labels) {
  std::array<ReliabilityBin, 10> sums{};
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (labels[i] == Label::neither) continue;
    const double value = scores[i].value;
    if (value < 0 || value > 1) return std::nullopt;
    ReliabilityBin& sum =
        sums[std::min(static_cast<std::size_t>(value * sums.size()), sums.size() - 1)];
    sum.mean_score += value;
    sum.preictal_share += labels[i] == Label::preictal ? 1 : 0;
    ++sum.windows;
  }
  std::vector<ReliabilityBin> curve;
  for (const ReliabilityBin& sum : sums) {
    if (sum.windows > 0)
      curve.push_back(
          {sum.mean_score / sum.windows, sum.preictal_share / sum.windows, sum.windows});
  }
  return curve;
}

}  // namespace prodrome
