#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "prodrome/models/model.hpp"

namespace prodrome::models {

/// A column with few states, held as one bit set of rows per state, so that a joint distribution is
/// counted 64 rows at a time.
class DiscreteColumn {
 public:
  DiscreteColumn() = default;
  explicit DiscreteColumn(std::span<const std::uint8_t> states);

  [[nodiscard]] bool is_constant() const { return counts_.size() < 2; }
  [[nodiscard]] double entropy() const { return entropy_; }
  /// The number of rows in each pair of states, with this column's state changing slowest.
  [[nodiscard]] std::vector<double> joint_counts(const DiscreteColumn& other) const;

 private:
  [[nodiscard]] std::span<const std::uint64_t> rows_in(std::size_t state) const {
    return std::span(bits_).subspan(state * words_, words_);
  }

  std::size_t words_ = 0;
  std::vector<std::uint64_t> bits_;
  /// Only of the states that occur.
  std::vector<double> counts_;
  double entropy_ = 0;
};

/// In bits, as are all quantities here.
double entropy_of(std::span<const double> counts);
double mutual_information(const DiscreteColumn& a, const DiscreteColumn& b);

/// What each column says about the label, with the classes weighted as in `data`.
struct Relevance {
  double information = 0;
  /// 2 I(column; label) / (H(column) + H(label)).
  double symmetric_uncertainty = 0;
};

std::vector<Relevance> relevances(std::span<const DiscreteColumn> columns, const TrainingSet& data);

/// Each column cut into `states` intervals of about as many rows.
std::vector<DiscreteColumn> cut_evenly(MatrixView features, int states);
/// Each column cut where that pays for itself in bits about the label (Fayyad and Irani 1993).
std::vector<DiscreteColumn> cut_by_label(const TrainingSet& data);

}  // namespace prodrome::models
