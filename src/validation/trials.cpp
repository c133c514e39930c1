#include "validation/trials.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/log.hpp"
#include "prodrome/core/parallel.hpp"
#include "prodrome/core/text.hpp"
#include "validation/examples.hpp"
#include "validation/tuning_metric.hpp"

namespace prodrome {
namespace {

/// The values in `spec` of the grid's options.
Json chosen_values(const Json& grid, const Json& spec) {
  Json values = Json::object();
  for (const Json::Member& axis : grid.members()) {
    const Json* value = &spec;
    for (const std::string_view part : split(axis.first, '.')) value = &value->at(part);
    values[axis.first] = *value;
  }
  return values;
}

/// Sizes beyond the first that takes in every column would only repeat it.
std::vector<std::optional<int>> sizes_to_try(const Selection& selection, std::size_t columns) {
  std::vector<std::optional<int>> sizes;
  for (const int size : selection.selector ? selection.selector->sizes() : std::vector<int>()) {
    sizes.emplace_back(std::min(size, static_cast<int>(columns)));
    if (static_cast<std::size_t>(size) >= columns) break;
  }
  if (sizes.empty()) sizes.emplace_back();
  return sizes;
}

}  // namespace

std::vector<std::size_t> ranking_of(const Selection& selection, const BalancedData& data) {
  if (selection.ranking) return *selection.ranking;
  return selection.selector ? data.select(*selection.selector) : std::vector<std::size_t>();
}

Trials::Trials(const TrainingData& data, const Split& split,
               const SequenceOptions& longest_sequence, const FitOptions& options, Random random)
    : data_(data),
      split_(split),
      reaching_(with_history(data.windows(), longest_sequence)),
      options_(options),
      random_(random) {
  options_.interleaved = options.interleaved || !split.purge;
  for (const int block : split.tested_blocks()) {
    std::vector<std::size_t> test = split.fold(block, reaching_).test;
    if (!options.keep_inner_scores) {
      std::erase_if(test, [&](std::size_t row) { return reaching_.labels[row] == Label::neither; });
    }
    if (test.empty()) continue;
    try {
      static_cast<void>(training_of(block));
    } catch (const OneClassError&) {
      continue;
    }
    trials_.push_back({block, rows_.size(), test.size()});
    rows_.insert(rows_.end(), test.begin(), test.end());
  }
}

BalancedData Trials::training_of(int block) const {
  return {data_.subset(split_.fold(block, reaching_).training), options_, random_.fork(block)};
}

bool Trials::can_judge() const {
  const auto has = [&](Label label) {
    return std::any_of(rows_.begin(), rows_.end(),
                       [&](std::size_t row) { return data_.windows().labels[row] == label; });
  };
  return has(Label::preictal) && has(Label::interictal);
}

Trials::Rankings Trials::rank(const Selection& selection) const {
  Rankings rankings(trials_.size());
  parallel_for(trials_.size(), [&](std::size_t i) {
    rankings[i] = ranking_of(selection, training_of(trials_[i].block));
  });
  return rankings;
}

/// `models` read the same sequences.
void Trials::score_trial(const Trial& trial, std::span<const std::size_t> columns,
                         std::span<const Model* const> models, Matrix& scores,
                         std::size_t first_model) const {
  const SequenceOptions sequences = models.front()->sequence_options();
  Examples test = examples_for(data_.windows(), std::span(rows_).subspan(trial.first, trial.count),
                               sequences, random_.fork(trial.block).fork("test"));
  std::optional<Matrix> gathered;
  const auto windows = [&] {
    if (!gathered) gathered = gather_windows(data_, columns, test.sequences);
    return gathered->view();
  };
  const BalancedData training = training_of(trial.block);
  const std::size_t groups = training.groups();
  for (std::size_t group = 0; group < groups; ++group) {
    const Matrix own = training.score_grid(models, group, columns, windows, test.sequences);
    for (std::size_t m = 0; m < models.size(); ++m) {
      for (std::size_t i = 0; i < trial.count; ++i) {
        float& sum = scores(first_model + m, trial.first + i);
        sum += own(m, test.example_of[i]);
        if (group + 1 == groups) sum /= static_cast<float>(groups);
      }
    }
  }
}

Matrix Trials::score(const Setting& setting, const Rankings& rankings,
                     std::span<const Choice<Model>> models) const {
  std::vector<const Model*> all;
  all.reserve(models.size());
  for (const Choice<Model>& model : models) all.push_back(&*model);
  const bool single_windows = std::all_of(all.begin(), all.end(), [](const Model* model) {
    return model->sequence_options().length == 1;
  });
  const std::size_t together = single_windows ? all.size() : 1;
  Matrix scores(all.size(), rows_.size());
  parallel_for(trials_.size() * (all.size() / together), [&](std::size_t task) {
    const std::size_t trial = task % trials_.size();
    const std::size_t first = task / trials_.size() * together;
    score_trial(trials_[trial], setting.columns(rankings[trial]),
                std::span(all).subspan(first, together), scores, first);
  });
  return scores;
}

std::vector<float> Trials::scores(const Setting& setting) const {
  const Matrix row = score(setting, rank(setting.selection), {&setting.model, 1});
  return {row.values().begin(), row.values().end()};
}

double Trials::judge(std::span<const float> scores) const {
  std::vector<float> labelled;
  std::vector<Label> labels;
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const Label label = data_.windows().labels[rows_[i]];
    if (label == Label::neither) continue;
    labelled.push_back(scores[i]);
    labels.push_back(label);
  }
  return tuning_metric(options_.tuning.metric, labelled, labels).value_or(0);
}

Setting Trials::best(const SearchSpace& space) const {
  Setting best;
  double best_value = 0;
  std::size_t tried = 0;
  for (const Selection& selection : space.selections) {
    const Rankings rankings = rank(selection);
    std::size_t longest = 0;
    for (const auto& ranking : rankings) longest = std::max(longest, ranking.size());
    for (const std::optional<int>& size : sizes_to_try(selection, longest)) {
      const Matrix scores = score({selection, size}, rankings, space.models);
      std::vector<double> values(scores.rows());
      parallel_for(values.size(), [&](std::size_t m) { values[m] = judge(scores.row(m)); });
      for (std::size_t m = 0; m < values.size(); ++m, ++tried) {
        if (tried > 0 && !is_better(options_.tuning.metric, values[m], best_value)) continue;
        best = {selection, size, space.models[m]};
        best_value = values[m];
      }
      log_debug(fmt::format("tuning: the best of {} settings gives {:.4f}", tried, best_value));
    }
  }
  TuningOptions named = options_.tuning;
  best.tuned = Json::object(
      {{"model", chosen_values(options_.tuning.model, best.model.spec())},
       {"selection", chosen_values(options_.tuning.selection, best.selection.selector.spec())},
       {"columns", best.size},
       {"metric", options_of(named).write().at("metric")},
       {"value", best_value},
       {"settings_tried", tried},
       {"folds", trials_.size()}});
  return best;
}

}  // namespace prodrome
