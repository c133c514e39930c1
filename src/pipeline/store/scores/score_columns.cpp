#include "pipeline/store/scores/score_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "prodrome/core/text.hpp"
#include "prodrome/dataset/seizure_table.hpp"

namespace prodrome {
namespace {

const ColumnNames kTime = {"time", "end", "end_time", "timestamp", "date_time", "window_end"};
const ColumnNames kScore = {"score", "probability"};
const ColumnNames kRepeat = {"repeat", "repetition"};
// In a table of alarms, `end` and the like could be those of the warning.
const ColumnNames kAlarmTime = {"time", "alarm_time", "timestamp", "date_time"};

bool may_list_alarms(const std::filesystem::path& path) {
  try {
    return !Table(path, {subject_column_names(), kAlarmTime}).find(kScore);
  } catch (const Error&) {
    return false;
  }
}

}  // namespace

Table open_score_table(const std::filesystem::path& path) {
  try {
    return {path, {subject_column_names(), kTime, kScore}};
  } catch (const Error&) {
    if (!may_list_alarms(path)) throw;
    throw Error(
        path.string(), "it has subjects and times, and no column \"score\"",
        "If each row is an alarm, give --scored a table of the spans that were scored, with "
        "the columns subject, start and end. Otherwise name the scores' column `score`.");
  }
}

Table open_alarm_table(const std::filesystem::path& path) {
  Table table(path, {subject_column_names(), kAlarmTime});
  if (const auto score = table.find(kScore)) {
    throw UsageError(path.string(),
                     fmt::format("it has the column {}, and --scored goes with a table of alarms",
                                 quote(table.header()[*score])),
                     "Leave --scored out to evaluate the scores. If each row is an alarm, remove "
                     "that column.");
  }
  return table;
}

AlarmColumns::AlarmColumns(const Table& table)
    : subject(table.column(subject_column_names())),
      time(table.column(kAlarmTime)),
      repeat(table.find(kRepeat)) {}

ScoreColumns::ScoreColumns(const Table& table)
    : subject(table.column(subject_column_names())),
      time(table.column(kTime)),
      score(table.column(kScore)),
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
