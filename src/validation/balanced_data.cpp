#include "validation/balanced_data.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "validation/examples.hpp"

namespace prodrome {
namespace {

std::optional<double> fit_artifact_limit(const TrainingData& data, const FitOptions& options) {
  if (!options.artifact_factor) return std::nullopt;
  const std::vector<double> thresholds = data.artifact_thresholds(options.interleaved);
  if (thresholds.empty()) return std::nullopt;
  return *options.artifact_factor * std::accumulate(thresholds.begin(), thresholds.end(), 0.0) /
         static_cast<double>(thresholds.size());
}

}  // namespace

std::vector<float> balancing_weights(std::span<const std::uint8_t> labels) {
  std::array<double, 2> in_class{};
  for (const std::uint8_t label : labels) ++in_class[label];
  std::vector<float> weights;
  weights.reserve(labels.size());
  for (const std::uint8_t label : labels) {
    weights.push_back(static_cast<float>((in_class[0] + in_class[1]) / (2 * in_class[label])));
  }
  return weights;
}

void EnsembleOptions::declare(Options& options) {
  options
      .add("groups", groups,
           "Undersampling deals the larger class into groups the size of the smaller. This many "
           "get a model each, and their scores are averaged; null for all.")
      .at_least(1);
}

BalancedData::BalancedData(TrainingData data, const FitOptions& options, Random random)
    : data_(std::move(data)),
      weighs_classes_(options.balance == Balance::class_weights),
      random_(random),
      artifact_limit_(fit_artifact_limit(data_, options)) {
  std::vector<std::size_t> smaller = good_rows(Label::preictal);
  std::vector<std::size_t> larger = good_rows(Label::interictal);
  if (smaller.size() > larger.size()) std::swap(smaller, larger);
  const std::size_t taken =
      options.balance == Balance::undersample ? smaller.size() : larger.size();
  random.fork("undersample").shuffle(larger);
  for (std::size_t first = 0;
       first < larger.size() && options.ensemble.groups != std::ssize(groups_); first += taken) {
    std::vector<std::size_t>& rows = groups_.emplace_back(smaller);
    // The last group is filled up from the first.
    for (std::size_t i = first; i < first + taken; ++i) rows.push_back(larger[i % larger.size()]);
    std::sort(rows.begin(), rows.end());
  }
}

std::vector<std::size_t> BalancedData::good_rows(Label label) const {
  std::vector<std::size_t> rows = data_.windows().rows_with(label);
  const char* name = label == Label::preictal ? "preictal" : "interictal";
  if (rows.empty()) {
    throw OneClassError(fmt::format("the training data has no {} window", name),
                        "Check the seizures and the labels section with `prodrome cohort`.");
  }
  if (artifact_limit_) {
    std::erase_if(
        rows, [&, limit = *artifact_limit_](std::size_t row) { return data_.peak(row) > limit; });
  }
  if (rows.empty()) {
    throw OneClassError(fmt::format("every {} window of the training data is an artifact", name),
                        "Raise artifacts.factor.");
  }
  return rows;
}

std::size_t BalancedData::count(Label label) const {
  return std::count_if(groups_[0].begin(), groups_[0].end(),
                       [&](std::size_t row) { return data_.windows().labels[row] == label; });
}

TrainingSet BalancedData::set(std::size_t group, std::span<const std::size_t> columns,
                              const SequenceOptions& sequences) const {
  Examples examples = examples_for(data_.windows(), groups_[group], sequences,
                                   random_.fork("sequences").fork(group));
  TrainingSet set;
  std::vector<std::size_t> last_rows;
  for (std::size_t i = 0; i < examples.sequences.size(); ++i) {
    last_rows.push_back(examples.sequences[i].back());
    set.labels.push_back(data_.windows().labels[last_rows.back()] == Label::preictal ? 1 : 0);
  }
  set.weights =
      weighs_classes_ ? balancing_weights(set.labels) : std::vector<float>(set.labels.size(), 1);
  set.features = data_.features(last_rows, columns);
  if (sequences.length > 1) {
    set.sequences = std::move(examples.sequences);
    set.windows = gather_windows(data_, columns, set.sequences);
  }
  return set;
}

Random BalancedData::model_random(std::size_t group) const {
  return random_.fork("model").fork(group);
}

std::vector<std::size_t> BalancedData::select(const Selector& selector) const {
  return selector.select(set(0, {}, {}), random_.fork("selection"));
}

}  // namespace prodrome
