// A seizure table that comes with no other data, and so has to give the timeline itself.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dataset/seizures/rows.hpp"

namespace prodrome {

/// One person's diary.
struct Diary {
  /// If the diary has dates, the timeline's zero is a midnight. `observed` has the spans in which
  /// the diary was kept, and is empty where nothing says which those are.
  Subject subject;
  /// Where and why the diary cannot be taken to tell the time of day, if it cannot. It then has
  /// been through `keep_days_only`.
  std::optional<std::string> why_daily;
};

/// The midnight before a time of such a timeline.
double start_of_day_s(double time_s);

/// Leaves one seizure, at noon, on each day that has any.
void keep_days_only(Subject& subject);

class DiaryTable {
 public:
  /// Throws what concerns the whole table.
  DiaryTable(const std::filesystem::path& path, DatasetOptions options);

  /// The people whom it names, in natural order. It has only "" if it names nobody.
  [[nodiscard]] const std::vector<std::string>& people() const { return people_; }
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

  /// The diary of one of the `people`, as a subject of that `name`. Its timeline starts no later
  /// than the clock time `from_clock_s`. Throws if one of its rows is bad.
  [[nodiscard]] Diary read(const std::string& person, const std::string& name,
                           std::optional<double> from_clock_s = std::nullopt) const;

 private:
  DatasetOptions options_;
  std::vector<std::string> people_;
  /// By the person's folded name.
  std::map<std::string, std::vector<ListedRow>> rows_;
  std::vector<std::string> warnings_;
};

}  // namespace prodrome
