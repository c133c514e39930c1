#include "validation/trials.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/grid.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/parallel.hpp"
#include "validation/examples.hpp"
#include "validation/tuning_metric.hpp"

namespace prodrome {
namespace {

/// The values in `spec` of the grid's options.
Json chosen_values(const Json& grid, const Json& spec) {
  Json values = Json::object();
  for (const Json::Member& axis : grid.members()) values[axis.first] = spec.at(axis.first);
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
    : data_(data), tuning_(options.tuning) {
  FitOptions inner = options;
  inner.interleaved = options.interleaved || !split.purge;
  const LabelledWindows reaching = with_history(data.windows(), longest_sequence);
  for (const int block : split.tested_blocks()) {
    Fold fold = split.fold(block, reaching);
    if (!options.keep_inner_scores) {
      std::erase_if(fold.test,
                    [&](std::size_t row) { return reaching.labels[row] == Label::neither; });
    }
    if (fold.test.empty()) continue;
    try {
      trials_.push_back({BalancedData(data.subset(fold.training), inner, random.fork(block)),
                         rows_.size(), fold.test.size(), random.fork(block).fork("test")});
    } catch (const OneClassError&) {
      continue;
    }
    rows_.insert(rows_.end(), fold.test.begin(), fold.test.end());
  }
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
  parallel_for(trials_.size(),
               [&](std::size_t i) { rankings[i] = ranking_of(selection, trials_[i].training); });
  return rankings;
}

/// `models` read the same sequences.
void Trials::score_trial(const Trial& trial, std::span<const std::size_t> columns,
                         std::span<const Model* const> models, Matrix& scores,
                         std::size_t first_model) const {
  const SequenceOptions sequences = models.front()->sequence_options();
  Examples test = examples_for(data_.windows(), std::span(rows_).subspan(trial.first, trial.count),
                               sequences, trial.random);
  const Matrix windows = gather_windows(data_, columns, test.sequences);
  const std::size_t groups = trial.training.groups();
  for (std::size_t group = 0; group < groups; ++group) {
    const Matrix own =
        models::score_grid(models, trial.training.set(group, columns, sequences), windows.view(),
                           test.sequences, trial.training.model_random(group));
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
  return tuning_metric(tuning_.metric, labelled, labels).value_or(0);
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
        if (tried > 0 && !is_better(tuning_.metric, values[m], best_value)) continue;
        best = {selection, size, space.models[m]};
        best_value = values[m];
      }
      log_debug(fmt::format("tuning: the best of {} settings gives {:.4f}", tried, best_value));
    }
  }
  TuningOptions named = tuning_;
  best.tuned =
      Json::object({{"model", chosen_values(tuning_.model, best.model.spec())},
                    {"selection", chosen_values(tuning_.selection, best.selection.selector.spec())},
                    {"columns", best.size},
                    {"metric", options_of(named).write().at("metric")},
                    {"value", best_value},
                    {"settings_tried", tried},
                    {"folds", trials_.size()}});
  return best;
}

}  // namespace prodrome
