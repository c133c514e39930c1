#pragma once

#include "validation/balanced_data.hpp"
#include "validation/search_space.hpp"

namespace prodrome {

/// Folds of `data` on which settings are tried out.
class Trials {
 public:
  /// Block b's fold is fitted with `random.fork(b)`. Folds that lack a class are left out. Only
  /// labelled windows are scored, unless `options` keep inner scores.
  Trials(const TrainingData& data, const Split& split, const SequenceOptions& longest_sequence,
         const FitOptions& options, Random random);

  /// Whether the scored rows have both classes.
  [[nodiscard]] bool can_judge() const;
  /// The scored rows of `data`, fold after fold. None is thinned out.
  [[nodiscard]] const std::vector<std::size_t>& rows() const { return rows_; }

  /// A score for each of `rows()`.
  [[nodiscard]] std::vector<float> scores(const Setting& setting) const;
  /// The setting with the best pooled metric; of equals, the first, and so the one of fewest
  /// columns. It needs `can_judge()`.
  [[nodiscard]] Setting best(const SearchSpace& space) const;

 private:
  struct Trial {
    int block;
    /// Its test rows' place in `rows_`.
    std::size_t first;
    std::size_t count;
  };
  /// For each trial.
  using Rankings = std::vector<std::vector<std::size_t>>;

  /// Made anew for each use: on a long subject, those of all folds would take hundreds of MB.
  [[nodiscard]] BalancedData training_of(int block) const;
  [[nodiscard]] Rankings rank(const Selection& selection) const;
  /// A row of scores for each of `models`, which replace the setting's own.
  [[nodiscard]] Matrix score(const Setting& setting, const Rankings& rankings,
                             std::span<const Choice<Model>> models) const;
  void score_trial(const Trial& trial, std::span<const std::size_t> columns,
                   std::span<const Model* const> models, Matrix& scores,
                   std::size_t first_model) const;
  [[nodiscard]] double judge(std::span<const float> scores) const;

  const TrainingData& data_;
  Split split_;
  LabelledWindows reaching_;
  FitOptions options_;
  Random random_;
  std::vector<Trial> trials_;
  std::vector<std::size_t> rows_;
};

/// The columns that `selection` ranks for `data`, or none if there is no selector.
std::vector<std::size_t> ranking_of(const Selection& selection, const BalancedData& data);

/// fit_model, within a space that may have been narrowed on test data.
FittedModel fit_model(const TrainingData& data, const SearchSpace& space, const FitOptions& options,
                      Random random);

}  // namespace prodrome
