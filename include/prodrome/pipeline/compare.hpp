#pragma once

#include <filesystem>

#include "prodrome/report/differences.hpp"

namespace prodrome {

/// Compares two results files, or the output folders of `run`, `evaluate` or `sweep`. Writes JUnit
/// XML to `junit` unless that is empty.
Comparison compare(const std::filesystem::path& expected, const std::filesystem::path& actual,
                   const ComparisonOptions& options = {}, const std::filesystem::path& junit = {});

}  // namespace prodrome
