#pragma once

#include <vector>

#include "prodrome/models/model.hpp"

namespace prodrome::models {

/// Rows as LIBSVM and LIBLINEAR take them: lists of `Node`s, with indices that count from `first`
/// and end with −1.
template <class Node>
class SparseRows {
 public:
  SparseRows(std::size_t rows, std::size_t columns, int first) : starts_(rows) {
    nodes_.reserve(rows * (columns + 1));
    for (Node*& start : starts_) {
      for (std::size_t c = 0; c < columns; ++c) nodes_.push_back({first + static_cast<int>(c), 1});
      nodes_.push_back({-1, 0});
      start = &nodes_.back() - columns;
    }
  }
  SparseRows(const SparseRows&) = delete;
  SparseRows& operator=(const SparseRows&) = delete;

  /// Overwrites a row's values from position `offset` on. Those never written are 1.
  void set(std::size_t row, std::span<const float> values, std::size_t offset = 0) {
    Node* node = starts_[row] + offset;
    for (const float value : values) (node++)->value = value;
  }
  Node** data() { return starts_.data(); }

 private:
  std::vector<Node> nodes_;
  std::vector<Node*> starts_;
};

/// +1 for preictal and −1 for interictal. With these two, both libraries take +1 as their first
/// class whatever the order of the rows, so a positive decision value is preictal.
inline std::vector<double> signed_labels(const TrainingSet& data) {
  std::vector<double> labels;
  labels.reserve(data.labels.size());
  for (const std::uint8_t label : data.labels) labels.push_back(label == 1 ? 1 : -1);
  return labels;
}

}  // namespace prodrome::models
