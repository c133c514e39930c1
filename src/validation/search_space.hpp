#pragma once

#include "prodrome/validation/fitting.hpp"

namespace prodrome {

struct Selection {
  Choice<Selector> selector;
  /// Set if it was made beforehand, with the test rows.
  std::optional<std::vector<std::size_t>> ranking;
};

/// One way to fit a fold.
struct Setting {
  Selection selection;
  /// How many of the ranking's first columns are used; none for all.
  std::optional<int> size;
  Choice<Model> model;
  /// What it was chosen by, or null if it is the configured one.
  Json tuned;

  [[nodiscard]] std::vector<std::size_t> columns(std::vector<std::size_t> ranking) const;
};

/// Every selection, at each of its sizes, with every model.
struct SearchSpace {
  /// Throws UsageError if the grid holds a value that its option does not allow.
  explicit SearchSpace(const FitOptions& options);

  std::vector<Selection> selections;
  std::vector<Choice<Model>> models;
  /// Used as it is, unless `is_open`. It also stands where there are no folds to tune on.
  Setting setting;
  bool is_open = false;

  /// A sequence that reaches at least as far back as any model's, and is shuffled if any is.
  [[nodiscard]] SequenceOptions longest_sequence() const;
};

}  // namespace prodrome
