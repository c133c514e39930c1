#pragma once

#include <vector>

#include "prodrome/models/model.hpp"

namespace prodrome::models {

struct Condition {
  std::size_t column = 0;
  float threshold = 0;
  /// Whether it holds above the threshold, or else up to and including it.
  bool above = false;

  [[nodiscard]] bool holds(std::span<const float> row) const {
    return (row[column] > threshold) == above;
  }
};

/// It covers the rows in which all its conditions hold.
using Rule = std::vector<Condition>;

/// The position of the first of `rules` that covers `row`, or their number if none does.
std::size_t first_covering(std::span<const Rule> rules, std::span<const float> row);

struct RipperOptions {
  int optimizations = 2;
  double min_rule_weight = 2;
};

/// Rules that cover the lighter class, by RIPPER (Cohen 1995, "Fast effective rule induction").
std::vector<Rule> induce_rules(const TrainingSet& data, const RipperOptions& options,
                               Random random);

}  // namespace prodrome::models
