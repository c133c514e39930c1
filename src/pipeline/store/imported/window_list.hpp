// The table that says, for each row of imported features, whose it is and when.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "formats/tables/one_clock.hpp"
#include "prodrome/dataset/subject.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome::imported {

/// One line. A cell that is absent or missing is empty.
struct ListedWindow {
  /// Its row of the features.
  std::size_t row = 0;
  /// Seconds, or for dates, clock times. Without times it has no length.
  Interval span;
  std::string group;
  std::string clip;
  std::string label;
};

struct WindowList {
  std::filesystem::path path;
  /// In the table's order.
  std::map<std::string, std::vector<ListedWindow>> by_subject;
  std::size_t rows = 0;
  bool has_times = false;
  bool has_groups = false;
  bool has_labels = false;
  OneClock clock;
  /// The columns that are none of these.
  std::vector<std::size_t> other_columns;
  std::vector<std::string> other_names;
};

/// Opens a table that has the columns of a window list.
Table open_window_table(const std::filesystem::path& path);

/// Rows belong to `subject` where the table names none.
WindowList read_window_list(const std::filesystem::path& path, const std::string& subject);

}  // namespace prodrome::imported
