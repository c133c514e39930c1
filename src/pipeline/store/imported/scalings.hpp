// The marks that the usual scalings leave on the values whose own statistics they used.
#pragma once

#include <span>
#include <vector>

namespace prodrome::imported {

struct Sums {
  double count = 0;
  double total = 0;
  double squares = 0;

  void add(double value) {
    count += 1;
    total += value;
    squares += value * value;
  }
};

/// Some finite values of a column, with all that one pass tells of them.
struct Piece {
  explicit Piece(std::span<const float> all);

  std::span<const float> values;
  Sums sums;
  float lowest = 0;
  float highest = 0;
  std::size_t negatives = 0;
  std::size_t positives = 0;
};

/// A scaling of a piece of a column by that same piece.
struct Scaling {
  /// Such as "a mean of 0 and a deviation of 1".
  const char* mark;
  /// At most the chance that values which were scaled otherwise, or not at all, show the mark as
  /// exactly as the piece's do. It is 1 if they do not show it. They are not all equal, and were
  /// rounded to `step`.
  double (*chance)(const Piece& piece, double step);
  /// How many of a column's pieces must show the mark. Rows that were dropped after the scaling
  /// spoil it in theirs.
  double least_share;
};

/// A shorter piece says nothing.
inline constexpr std::size_t kFewestValues = 5;

/// The z-score comes first.
std::span<const Scaling> scalings();

/// The power of ten to which `values` were rounded, or 1e-6 if they are finer.
double rounding_step(std::span<const float> values);

/// Cuts `values` wherever those since the last cut have a mean of 0 and a deviation of 1, as in
/// recordings that follow each other without a gap. Returns each piece's chance, which allows for
/// the search.
std::vector<double> search_z_scores(std::span<const float> values, double step);

}  // namespace prodrome::imported
