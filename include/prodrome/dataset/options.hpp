#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "prodrome/core/options.hpp"
#include "prodrome/dataset/subject.hpp"

namespace prodrome {

// Defined in formats/edf.hpp and formats/time_text.hpp.
enum class CutOffFiles;
enum class DateOrder;

enum class MissingChannels { fail, skip, interpolate };

/// What the times of a seizure table count from, where they have no date.
enum class ListedTimes : std::uint8_t { undecided, elapsed, time_of_day };

/// How to read a seizure table. What is left empty is found out from the table.
struct SeizureTableOptions {
  /// Columns, by their headers.
  std::string subject;
  std::string file;
  std::string date;
  std::string onset;
  std::string end;
  std::string duration;
  std::string type;
  /// The kinds of event that are seizures, in any source of events.
  std::vector<std::string> types;
  std::string sheet;
  DateOrder date_order{};
  ListedTimes times = ListedTimes::undecided;
  /// The headers of columns that say nothing about the seizures.
  std::vector<std::string> ignore;

  void declare(Options& options);
};

/// The `dataset` section of a config.
struct DatasetOptions {
  std::vector<std::string> subjects;
  std::vector<std::string> exclude;
  std::vector<std::string> channels;
  MissingChannels missing_channels = MissingChannels::fail;
  std::optional<double> rate_hz;
  bool features_are_causal = false;
  ClockKind clock = ClockKind::undecided;
  CutOffFiles cut_off_files{};
  SeizureTableOptions seizure_table;
  /// By the start of a folder's name.
  std::map<std::string, double> text_rates_hz;
  /// The zone of the times that are written without an offset from UTC.
  std::string time_zone;

  void declare(Options& options);
  [[nodiscard]] bool excludes(const std::string& recording) const;
  /// The rate of the text files in a folder of that name. The longest start that fits counts.
  [[nodiscard]] double text_rate_hz(const std::string& folder) const;
};

}  // namespace prodrome
