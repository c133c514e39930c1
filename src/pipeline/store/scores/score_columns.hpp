// What each column of a table of scores, or of alarms, is for.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "prodrome/formats/table.hpp"

namespace prodrome {

/// Opens a table that has subjects, times and scores.
Table open_score_table(const std::filesystem::path& path);

/// Opens a table that has subjects and times, and throws if it has scores too.
Table open_alarm_table(const std::filesystem::path& path);

/// The names of the columns that are not among `used`.
std::vector<std::string> other_columns(const Table& table,
                                       const std::vector<std::optional<std::size_t>>& used);

struct AlarmColumns {
  explicit AlarmColumns(const Table& table);

  std::size_t subject;
  std::size_t time;
  std::optional<std::size_t> repeat;
};

struct ScoreColumns {
  explicit ScoreColumns(const Table& table);

  std::size_t subject;
  std::size_t time;
  std::size_t score;
  /// A column `repeat`, or else `run`.
  std::optional<std::size_t> run;
  std::optional<std::size_t> fold;
  std::optional<std::size_t> artifact;
  /// Whether the header says that runs which share time are repeats.
  bool has_repeats = false;
  /// All that have none of these roles. A column of dates is not among them.
  std::vector<std::size_t> unused;
  /// Those of the unused that could also be the time of the score.
  std::vector<std::size_t> other_times;
  /// The windows' starts, unless the name of `time` says that it is their end.
  std::optional<std::size_t> start;
};

}  // namespace prodrome
