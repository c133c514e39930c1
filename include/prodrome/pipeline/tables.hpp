#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "prodrome/pipeline/stages.hpp"

namespace prodrome {

struct TableOptions {
  /// Says which experiments make which tables. docs/papers.md gives its format.
  std::filesystem::path recipe;
  /// Applied to every config, last.
  std::vector<std::string> settings;
  /// Which tables; all that suit the data if empty.
  std::vector<std::string> names;
  /// Uses the recipe's smaller grids.
  bool small = false;
};

/// What `write_tables` would do, and about how long that takes, as text. Reads no signal.
std::string plan_tables(const TableOptions& options, const DataOptions& data);

/// Writes each table as CSV, Markdown and LaTeX, and tables.json, which it returns.
Json write_tables(const TableOptions& options, const DataOptions& data,
                  const OutputOptions& output);

}  // namespace prodrome
