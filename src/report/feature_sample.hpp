#pragma once

#include <functional>

#include "report/content.hpp"

namespace prodrome {

/// A subject's features, to be read a few rows at a time.
struct FeatureRows {
  std::vector<std::string> columns;
  std::vector<Interval> windows;
  std::function<Matrix(std::span<const std::size_t> rows)> read;
};

/// A t-SNE map of a sample of the labelled windows, in the columns that mattered most to `subject`.
/// None if there is too little to map.
std::optional<FeatureMap> map_features(const FeatureRows& features,
                                       const std::vector<Label>& labels,
                                       const SubjectContent& subject);

}  // namespace prodrome
