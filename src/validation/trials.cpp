#include "validation/trials.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/parallel.hpp"
#include "validation/examples.hpp"
#include "validation/tuning_metric.hpp"

namespace prodrome {

bool read_single_windows(std::span<const Choice<Model>> models) {
  return std::ranges::all_of(
      models, [](const Choice<Model>& model) { return model->sequence_options().length == 1; });
}

std::vector<std::size_t> ranking_of(const Selection& selection, const BalancedData& data) {
  if (selection.ranking) return *selection.ranking;
  return selection.selector ? data.select(*selection.selector) : std::vector<std::size_t>();
}

Trials::Trials(const TrainingData& data, std::vector<Split> splits,
               const SequenceOptions& longest_sequence, const FitOptions& options, Random random)
    : data_(data),
      splits_(std::move(splits)),
      reaching_(with_history(data.windows(), longest_sequence)),
      options_(options),
      random_(random) {
  options_.interleaved = options.interleaved || !splits_.front().purge;
  for (std::size_t s = 0; s < splits_.size(); ++s) {
    for (const int block : splits_[s].tested_blocks()) {
      std::vector<std::size_t> test = splits_[s].fold(block, reaching_).test;
      if (!options.keep_inner_scores) {
        std::erase_if(test,
                      [&](std::size_t row) { return reaching_.labels[row] == Label::neither; });
      }
      if (test.empty()) continue;
      const Trial trial{s, block, rows_.size(), test.size()};
      try {
        static_cast<void>(training_of(trial));
      } catch (const OneClassError&) {
        continue;
      }
      trials_.push_back(trial);
      rows_.insert(rows_.end(), test.begin(), test.end());
    }
  }
}

Random Trials::random_of(const Trial& trial) const {
  return (trial.split == 0 ? random_ : random_.fork("repeat").fork(trial.split)).fork(trial.block);
}

BalancedData Trials::training_of(const Trial& trial) const {
  return {data_.subset(splits_[trial.split].fold(trial.block, reaching_).training), options_,
          random_of(trial)};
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
  if (!selection.selector) return rankings;
  parallel_for(trials_.size(), [&](std::size_t i) {
    rankings[i] = ranking_of(selection, training_of(trials_[i]));
  });
  return rankings;
}

Matrix Trials::score_fold(std::size_t trial, std::span<const std::size_t> columns,
                          std::span<const Model* const> models) const {
  const Trial& fold = trials_[trial];
  Examples test = examples_for(data_.windows(), std::span(rows_).subspan(fold.first, fold.count),
                               models.front()->sequence_options(), random_of(fold).fork("test"));
  std::optional<GatheredWindows> gathered;
  const auto windows = [&] {
    if (!gathered) gathered = gather_windows(data_, columns, test.sequences);
    return gathered->view();
  };
  const BalancedData training = training_of(fold);
  Matrix scores(models.size(), fold.count);
  for (std::size_t group = 0; group < training.groups(); ++group) {
    const Matrix own = training.score_grid(models, group, columns, windows, test.sequences);
    for (std::size_t m = 0; m < models.size(); ++m) {
      for (std::size_t i = 0; i < fold.count; ++i) scores(m, i) += own(m, test.example_of[i]);
    }
  }
  for (float& sum : scores.values()) sum /= static_cast<float>(training.groups());
  return scores;
}

Matrix Trials::score(const Setting& setting, const Rankings& rankings,
                     std::span<const Choice<Model>> models, const Checkpoints& checkpoints) const {
  std::vector<const Model*> all;
  all.reserve(models.size());
  for (const Choice<Model>& model : models) all.push_back(&*model);
  const std::size_t together = read_single_windows(models) ? all.size() : 1;
  Matrix scores(all.size(), rows_.size());
  parallel_for(trials_.size() * (all.size() / together), [&](std::size_t task) {
    const std::size_t trial = task % trials_.size();
    const std::size_t first = task / trials_.size() * together;
    const Checkpoint done = checkpoints.within(fmt::format("trial {}", task)).once([&] {
      const Matrix own = score_fold(trial, setting.columns(rankings[trial]),
                                    std::span(all).subspan(first, together));
      return Checkpoint{{}, {own.values().begin(), own.values().end()}};
    });
    for (std::size_t m = 0; m < together; ++m) {
      const std::span<float> target = share(trial, scores.row(first + m));
      std::copy_n(&done.values[m * target.size()], target.size(), target.begin());
    }
  });
  return scores;
}

std::vector<float> Trials::scores(const Setting& setting) const {
  const Matrix row = score(setting, rank(setting.selection), {&setting.model, 1},
                           options_.checkpoints.within("scores"));
  return {row.values().begin(), row.values().end()};
}

std::vector<float> Trials::perfect_scores() const {
  std::vector<float> scores;
  scores.reserve(rows_.size());
  for (const std::size_t row : rows_)
    scores.push_back(data_.windows().labels[row] == Label::preictal ? 1 : 0);
  return scores;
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

}  // namespace prodrome
