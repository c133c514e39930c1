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
  /// Whether the prospective twins are run too.
  bool twins = true;
};

/// What `write_tables` would still have to do, and about how much time, memory and disk that takes.
/// Its `jobs` can be done apart. It spends a few seconds at most on timing small fits, and it reads
/// no signal, writes nothing and starts no outside program.
Json tables_plan(const TableOptions& options, const DataOptions& data, const OutputOptions& output);
std::string describe_tables_plan(const Json& plan);

/// Does one of a plan's jobs, which only fills the cache.
void do_tables_job(const std::string& job, const TableOptions& options, const DataOptions& data,
                   const OutputOptions& output);

/// Writes each table as CSV, Markdown and LaTeX, its figures as SVG, a page and a LaTeX document of
/// them all, and tables.json, which it returns. Those last three keep the tables of earlier calls.
/// Given the `plan` for the same arguments, it logs the time left after each table.
Json write_tables(const TableOptions& options, const DataOptions& data, const OutputOptions& output,
                  const Json& plan = {});

}  // namespace prodrome
