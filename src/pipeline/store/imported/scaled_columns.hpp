// Columns that were scaled with later rows. A seizure then changes the scale of the windows before
// it, which looks like prediction.
#pragma once

#include <span>
#include <string>

#include "prodrome/core/flags.hpp"
#include "prodrome/core/matrix.hpp"
#include "prodrome/dataset/subject.hpp"

namespace prodrome::imported {

/// One subject's part of a matrix, in which a missing value is NaN.
struct SubjectColumns {
  MatrixView values;
  /// Of all the matrix's columns.
  std::span<const std::string> names;
  /// The row of each window.
  std::span<const std::size_t> rows;
  std::span<const std::size_t> columns;
};

/// Adds `looks_ahead`, and warns of the columns and the unit of time, if columns were scaled by the
/// statistics of their own recording, hour, day or whole record.
void flag_scaled_columns(const SubjectColumns& table, std::span<const Interval> windows,
                         Subject& subject, Flags& flags);

}  // namespace prodrome::imported
