#include "pipeline/store/scores/score_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/tables/one_clock.hpp"
#include "pipeline/job/cohort.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/seizure_table.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// Other tools name their folds as they like. Those that are not numbers count down from -1.
int fold_number(const Table& table, std::size_t column, std::map<std::string, int>& names) {
  if (table.is_missing(column)) return 0;
  const auto number = parse_integer(table.text(column));
  if (number && *number >= 0 && *number <= 1'000'000'000) return static_cast<int>(*number);
  return names.try_emplace(table.text(column), -1 - static_cast<int>(names.size())).first->second;
}

}  // namespace

void put_in_order(const std::string& name, ListedScores& listed) {
  for (auto& [number, scores] : listed.runs) {
    std::stable_sort(scores.begin(), scores.end(),
                     [](const Score& a, const Score& b) { return a.time_s < b.time_s; });
    for (std::size_t i = 0; i < scores.size(); ++i) {
      double& time_s = scores[i].time_s;
      if (listed.zero_clock_s) time_s = to_microsecond(time_s - *listed.zero_clock_s);
      if (i > 0 && time_s <= scores[i - 1].time_s + kTimeTolerance) {
        throw Error(fmt::format("{} has two scores at {} s", name, time_s),
                    "Count times on the subject's whole timeline, and tell repeats apart with a "
                    "run column.");
      }
    }
  }
}

int whole_number(const Table& table, std::size_t column) {
  const double number = table.number(column);
  if (number != std::floor(number) || std::abs(number) > 1e9) {
    table.fail(fmt::format("the {} is not a whole number", table.header()[column]),
               "Number them 1, 2, 3.");
  }
  return static_cast<int>(number);
}

std::map<std::string, ListedScores> read_score_rows(const fs::path& path) {
  const ColumnNames time_names = {"time", "end", "end_time", "timestamp", "date_time"};
  const ColumnNames score_names = {"score", "probability"};
  Table table(path, {subject_column_names(), time_names, score_names});
  const std::size_t subject = table.column(subject_column_names());
  const std::size_t time = table.column(time_names);
  const std::size_t score = table.column(score_names);
  const auto run = table.find({"run"});
  const auto fold = table.find({"fold"});
  const auto artifact = table.find({"artifact"});
  std::map<std::string, ListedScores> subjects;
  SubjectSpelling spelling;
  std::map<std::string, int> fold_names;

  OneClock clock;
  const auto read_row = [&](ListedScores& listed) {
    table.check_width();
    if (table.is_missing(score)) {
      ++listed.missing;
      return;
    }
    const double time_s = clock.read(table, time);
    if (clock.has_dates())
      listed.zero_clock_s = std::min(listed.zero_clock_s.value_or(time_s), time_s);
    listed.utc_offset_s = clock.utc_offset_s();
    listed.runs[run ? whole_number(table, *run) : 1].push_back(
        {time_s, table.number(score), artifact && table.number(*artifact) != 0,
         fold ? fold_number(table, *fold, fold_names) : 0});
  };
  while (table.advance()) {
    ListedScores& listed = subjects[spelling.of(table.text(subject))];
    try {
      if (!listed.fault) read_row(listed);
    } catch (const Error& error) {
      listed.fault = error;
    }
  }
  return subjects;
}

}  // namespace prodrome
