#include "validation/balanced_data.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <typeinfo>

#include "models/batched.hpp"
#include "models/grid.hpp"
#include "validation/examples.hpp"
#include "validation/spacing.hpp"

namespace prodrome {
namespace {

std::optional<double> fit_artifact_limit(const TrainingData& data, const FitOptions& options) {
  if (!options.artifact_factor) return std::nullopt;
  const std::vector<double> thresholds = data.artifact_thresholds(options.interleaved);
  if (thresholds.empty()) return std::nullopt;
  return *options.artifact_factor * std::accumulate(thresholds.begin(), thresholds.end(), 0.0) /
         static_cast<double>(thresholds.size());
}

/// Forecasts whose periods overlap repeat one outcome, so together they weigh as much as one. A
/// penalty then has the same strength at any horizon.
float row_weight(const LabelledWindows& windows) {
  if (!windows.forecast_period || windows.windows.size() < 2) return 1;
  return static_cast<float>(
      std::min(1.0, usual_step_s(windows.windows) / windows.forecast_period->seconds));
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
  if (options.balance != Balance::undersample) {
    std::ranges::merge(smaller, larger, std::back_inserter(groups_.emplace_back()));
    return;
  }
  const std::size_t taken = smaller.size();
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

TrainingSet BalancedData::targets(std::span<const std::size_t> rows) const {
  TrainingSet set;
  for (const std::size_t row : rows)
    set.labels.push_back(data_.windows().labels[row] == Label::preictal ? 1 : 0);
  set.weights =
      weighs_classes_ ? balancing_weights(set.labels) : std::vector<float>(set.labels.size(), 1);
  const float each = row_weight(data_.windows());
  for (float& weight : set.weights) weight *= each;
  return set;
}

TrainingSet BalancedData::set(std::size_t group, std::span<const std::size_t> columns,
                              const SequenceOptions& sequences) const {
  Examples examples = examples_for(data_.windows(), groups_[group], sequences,
                                   random_.fork("sequences").fork(group));
  std::vector<std::size_t> last_rows(examples.sequences.size());
  for (std::size_t i = 0; i < last_rows.size(); ++i) last_rows[i] = examples.sequences[i].back();
  TrainingSet set = targets(last_rows);
  set.features = data_.features(last_rows, columns);
  set.raw = data_.raw(last_rows);
  if (sequences.length > 1) {
    set.sequences = std::move(examples.sequences);
    set.windows = gather_windows(data_, columns, set.sequences).features;
  }
  return set;
}

std::vector<std::unique_ptr<Classifier>> BalancedData::fit_in_batches(
    std::span<const Model* const> models, std::size_t group,
    std::span<const std::size_t> columns) const {
  const auto* batched = dynamic_cast<const models::FitsInBatches*>(models.front());
  const auto is_alike = [&](const Model* model) { return typeid(*model) == typeid(*batched); };
  if (batched == nullptr || !std::ranges::all_of(models, is_alike)) return {};
  const std::span<const std::size_t> rows = groups_[group];
  const auto read = [&](std::size_t first, std::size_t count) {
    std::vector<std::size_t> some(count);
    for (std::size_t i = 0; i < count; ++i)
      some[i] = columns.empty() ? first + i : columns[first + i];
    return data_.features(rows, some);
  };
  const TrainingSet set = targets(rows);
  return batched->fit_settings(
      models, {data_.features(rows.first(1), columns).columns(), set.labels, set.weights, read},
      model_random(group));
}

std::unique_ptr<Classifier> BalancedData::fit(const Model& model, std::size_t group,
                                              std::span<const std::size_t> columns) const {
  auto fitted = fit_in_batches(std::array{&model}, group, columns);
  if (!fitted.empty()) return std::move(fitted.front());
  return model.fit(set(group, columns, model.sequence_options()), model_random(group));
}

Matrix BalancedData::score_grid(std::span<const Model* const> models, std::size_t group,
                                std::span<const std::size_t> columns,
                                const std::function<WindowsView()>& windows,
                                const Sequences& sequences) const {
  const auto fitted = fit_in_batches(models, group, columns);
  if (fitted.empty()) {
    return models::score_grid(models, set(group, columns, models.front()->sequence_options()),
                              windows(), sequences, model_random(group));
  }
  Matrix scores(fitted.size(), sequences.size());
  for (std::size_t i = 0; i < fitted.size(); ++i)
    fitted[i]->score_sequences(windows(), sequences, scores.row(i));
  return scores;
}

Random BalancedData::model_random(std::size_t group) const {
  return random_.fork("model").fork(group);
}

std::vector<std::size_t> BalancedData::select(const Selector& selector) const {
  return selector.select(set(0, {}, {}), random_.fork("selection"));
}

}  // namespace prodrome
