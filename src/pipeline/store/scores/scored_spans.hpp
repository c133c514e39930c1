// The table that --scored names: the spans of time that a table of alarms or a diary covers.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "prodrome/dataset/subject.hpp"

namespace prodrome {

struct ScoredSpans {
  /// In order, and not overlapping. The name is "" if the table has no column of subjects.
  std::map<std::string, std::vector<Interval>> by_subject;
  /// Whether the spans are clock times, and how far that clock is ahead of UTC.
  bool has_dates = false;
  std::optional<double> utc_offset_s;
  std::vector<std::string> warnings;
};

/// Throws unless there is a span.
ScoredSpans read_scored_spans(const std::filesystem::path& path, bool needs_subjects);

}  // namespace prodrome
