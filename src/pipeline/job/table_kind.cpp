#include "pipeline/job/table_kind.hpp"

#include <algorithm>

#include "dataset/seizures/columns.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/seizure_table.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// Enough of each sheet to hold its header, as a table of scores can have gigabytes.
std::vector<Sheet> read_starts(const fs::path& path) {
  constexpr std::uint64_t kStartBytes = 1U << 16U;
  const InputFile file(path);
  const std::string start = file.read(0, std::min(file.size(), kStartBytes));
  if (file.size() <= kStartBytes || start.starts_with("PK")) return read_sheets(path);
  return {{at_place(path.string(), [&] { return decode_text(start); })}};
}

}  // namespace

const ColumnNames& score_column_names() {
  static const ColumnNames names = {"score", "probability"};
  return names;
}

const ColumnNames& alarm_time_names() {
  // In a table of alarms, `end` and the like could be those of the warning.
  static const ColumnNames names = {"time", "alarm_time", "timestamp", "date_time"};
  return names;
}

bool is_diary_file(const fs::path& path) {
  if (!fs::is_regular_file(path)) return false;
  try {
    const std::vector<Sheet> sheets = read_starts(path);
    return std::ranges::any_of(sheets, lists_seizures) &&
           std::ranges::none_of(sheets, [](const Sheet& sheet) {
             return Table::open(sheet, "", {score_column_names()}) ||
                    Table::open(sheet, "", {subject_column_names(), alarm_time_names()});
           });
  } catch (const Error&) {
    // The reader of scores reports a file that is no table at all.
    return false;
  }
}

void refuse_as_diary(const fs::path& path) {
  if (std::ranges::all_of(read_starts(path),
                          [](const Sheet& sheet) { return trim(sheet.text).empty(); }))
    throw Error(path.string(), "the file is empty", "Save the table again.");
  throw UsageError(
      path.string(),
      "it is not a dataset or the output of an earlier stage, and its header is not a diary's",
      std::string("Give --data what this command reads: see its --help. ") + kIfItIsADiary);
}

}  // namespace prodrome
