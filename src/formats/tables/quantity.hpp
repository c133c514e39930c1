// Cells that hold a value, such as a feature or a score, and not a time.
#pragma once

#include <optional>

#include "prodrome/formats/table.hpp"

namespace prodrome {

/// As `Table::parse`, but it also reads "85%" as 0.85, and TRUE and FALSE as 1 and 0.
std::optional<double> parse_quantity(const Table& table, std::size_t column);
/// Throws if the cell holds anything else.
double read_quantity(const Table& table, std::size_t column);

}  // namespace prodrome
