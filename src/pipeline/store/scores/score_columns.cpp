#include "pipeline/store/scores/score_columns.hpp"

#include <algorithm>
#include <array>

#include "prodrome/dataset/seizure_table.hpp"

namespace prodrome {
namespace {

const ColumnNames kTime = {"time", "end", "end_time", "timestamp", "date_time", "window_end"};
const ColumnNames kScore = {"score", "probability"};
const ColumnNames kRepeat = {"repeat", "repetition"};

}  // namespace

Table open_score_table(const std::filesystem::path& path) {
  return {path, {subject_column_names(), kTime, kScore}};
}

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
