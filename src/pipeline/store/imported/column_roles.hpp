// The one rule for which columns are features, whether they come from a table, an array or Python.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "pipeline/store/imported/window_list.hpp"
#include "prodrome/core/matrix.hpp"

namespace prodrome::imported {

/// As a feature, a time, a row number or an identifier would tell a model where each window lies.
enum class ColumnRole : std::uint8_t { feature, answer, bookkeeping, time, row_number, identifier };

/// What the name alone settles: `answer`, `bookkeeping`, or else `feature`.
ColumnRole role_by_name(std::string_view name);

/// The role of each column of `values`, which has a row for each window of `list`. A column stays a
/// feature if it behaves like one for any subject.
std::vector<ColumnRole> column_roles(MatrixView values, const std::vector<std::string>& names,
                                     const WindowList& list);

/// What such a column holds, as in "the time".
std::string_view content_of(ColumnRole role);

}  // namespace prodrome::imported
