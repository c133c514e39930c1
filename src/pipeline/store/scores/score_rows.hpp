// The rows of a table of scores, whoever wrote it.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "prodrome/formats/table.hpp"
#include "prodrome/scoring/alarms.hpp"

namespace prodrome {

/// One subject's rows, by run.
struct ListedScores {
  std::map<int, std::vector<Score>> runs;
  /// Where times are dates: the first of them, from which they then count.
  std::optional<double> zero_clock_s;
  /// How far their clock is ahead of UTC, where they say so.
  std::optional<double> utc_offset_s;
  std::size_t missing = 0;
  /// Its first bad row.
  std::optional<Error> fault;
  /// What the user should know about how another tool's rows were read.
  std::vector<std::string> warnings;
  /// Whether only their shared times say that the runs are repeats, and not the header.
  bool runs_in_doubt = false;
  /// The time that one score covers, where the scores stand for a table of alarms.
  std::optional<double> step_s;
};

/// By subject. Prodrome's own rows are taken as they are. Another tool's may count days, and their
/// runs may be recordings.
std::map<std::string, ListedScores> read_score_rows(const std::filesystem::path& path,
                                                    bool is_ours);
/// Sorts each run, and counts dates from the first. Throws if a time occurs twice.
void put_in_order(const std::string& name, ListedScores& listed);

/// The number of a run or a fold in the table's present row.
int whole_number(const Table& table, std::size_t column);

}  // namespace prodrome
