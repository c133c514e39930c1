#include "pipeline/store/scores/score_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "pipeline/job/table_kind.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/seizure_table.hpp"

namespace prodrome {
namespace {

const ColumnNames kTime = {"time", "end", "end_time", "timestamp", "date_time", "window_end"};
const ColumnNames kRepeat = {"repeat", "repetition"};

bool may_list_alarms(const std::filesystem::path& path) {
  try {
    return !Table(path, {subject_column_names(), alarm_time_names()}).find(score_column_names());
  } catch (const Error&) {
    return false;
  }
}

bool has_text(const std::filesystem::path& path) {
  return std::ranges::any_of(read_sheets(path),
                             [](const Sheet& sheet) { return !trim(sheet.text).empty(); });
}

}  // namespace

Table open_score_table(const std::filesystem::path& path) {
  try {
    return {path, {subject_column_names(), kTime, score_column_names()}};
  } catch (const Error& error) {
    if (!may_list_alarms(path)) {
      if (!has_text(path)) throw;
      const std::string_view message = error.what();
      throw Error(std::string(message.substr(0, message.size() - 1)), kIfItIsADiary);
    }
    throw Error(
        path.string(), "it has subjects and times, and no column \"score\"",
        "If each row is an alarm, give --scored a table of the spans that were scored, with "
        "the columns subject, start and end. If each is a seizure, call the column of times "
        "`onset`. Otherwise name the scores' column `score`.");
  }
}

Table open_alarm_table(const std::filesystem::path& path) {
  Table table(path, {subject_column_names(), alarm_time_names()});
  if (const auto score = table.find(score_column_names())) {
    throw UsageError(path.string(),
                     fmt::format("it has the column {}, and --scored goes with a table of alarms",
                                 quote(table.header()[*score])),
                     "Leave --scored out to evaluate the scores. If each row is an alarm, remove "
                     "that column.");
  }
  return table;
}

std::vector<std::string> other_columns(const Table& table,
                                       const std::vector<std::optional<std::size_t>>& used) {
  std::vector<std::string> names;
  for (std::size_t c = 0; c < table.width(); ++c) {
    if (std::ranges::count(used, std::optional(c)) == 0 && !table.header()[c].empty())
      names.push_back(table.header()[c]);
  }
  return names;
}

AlarmColumns::AlarmColumns(const Table& table)
    : subject(table.column(subject_column_names())),
      time(table.column(alarm_time_names())),
      repeat(table.find(kRepeat)) {}

ScoreColumns::ScoreColumns(const Table& table)
    : subject(table.column(subject_column_names())),
      time(table.column(kTime)),
      score(table.column(score_column_names())),
      run(table.find(kRepeat)),
      fold(table.find({"fold"})),
      artifact(table.find({"artifact"})) {
  constexpr std::array kOwnHeader = {"subject", "time", "score", "run", "fold"};
  has_repeats = run || std::ranges::mismatch(kOwnHeader, table.header()).in1 == kOwnHeader.end();
  if (!run) run = table.find({"run"});
  const std::array<std::optional<std::size_t>, 7> used = {
      subject, time, score, run, fold, artifact, table.find(date_column_names())};
  for (std::size_t c = 0; c < table.width(); ++c) {
    if (std::ranges::count(used, std::optional(c)) == 0) unused.push_back(c);
  }
  for (const std::string& name : kTime) {
    if (const auto other = table.find({name}); other && other != time)
      other_times.push_back(*other);
  }
  if (table.find({"end", "end_time", "window_end"}) != time)
    start = table.find({"start", "start_time", "window_start"});
}

}  // namespace prodrome
