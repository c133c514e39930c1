#include "pipeline/store/scores/score_rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/tables/one_clock.hpp"
#include "formats/tables/quantity.hpp"
#include "pipeline/job/cohort.hpp"
#include "pipeline/store/scores/foreign_scores.hpp"
#include "pipeline/store/scores/other_columns.hpp"
#include "prodrome/core/text.hpp"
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

/// Runs that have names, such as "run-01", count down from -1 until `number_runs` is called.
int run_number(const Table& table, std::size_t column, std::map<std::string, int>& names) {
  const auto number = table.parse(column);
  if (number && *number >= 0 && *number <= 1e9 && *number == std::floor(*number))
    return static_cast<int>(*number);
  return names.try_emplace(table.text(column), -1 - static_cast<int>(names.size())).first->second;
}

/// Gives the runs that have names the numbers after the others', in the order of the table.
void number_runs(ListedScores& listed) {
  auto& runs = listed.runs;
  while (!runs.empty() && runs.begin()->first < 0) {
    const int number = std::max(runs.rbegin()->first, 0) + 1;
    auto run = runs.extract(std::prev(runs.lower_bound(0)));
    run.key() = number;
    runs.insert(std::move(run));
  }
}

std::vector<std::string> table_warnings(const Table& table, const ScoreColumns& columns,
                                        const OneClock& clock) {
  std::vector<std::string> unused;
  for (const std::size_t column : columns.unused) {
    if (!table.header()[column].empty()) unused.push_back(table.header()[column]);
  }
  if (const auto date = table.find(date_column_names()); date && !clock.has_dates())
    unused.push_back(table.header()[*date]);
  std::vector<std::string> warnings;
  if (!unused.empty()) {
    warnings.push_back(fmt::format(
        "the times are read from {} and the scores from {}, and these columns are not used: {}",
        quote(table.header()[columns.time]), quote(table.header()[columns.score]), join(unused)));
  }
  if (clock.counts_days())
    warnings.emplace_back("the scores' times count days, and are read as dates");
  return warnings;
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
                    "Count times on the subject's whole timeline, give the scores of one model, "
                    "and tell repeats apart with a column `repeat`.");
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

std::map<std::string, ListedScores> read_score_rows(const fs::path& path, bool is_ours) {
  Table table = open_score_table(path);
  const ScoreColumns columns(table);
  std::map<std::string, ListedScores> subjects;
  std::map<std::string, OtherColumns> others;
  SubjectSpelling spelling;
  std::map<std::string, int> run_names;
  std::map<std::string, int> fold_names;

  OneClock clock = is_ours ? OneClock() : OneClock(table, columns.time, columns.subject);
  const auto read_row = [&](const std::string& name, ListedScores& listed) {
    table.check_width();
    if (table.is_missing(columns.score)) {
      ++listed.missing;
      return;
    }
    const double time_s = clock.read(table, columns.time);
    if (clock.has_dates())
      listed.zero_clock_s = std::min(listed.zero_clock_s.value_or(time_s), time_s);
    listed.utc_offset_s = clock.utc_offset_s();
    const int run = !columns.run ? 1
                    : is_ours    ? whole_number(table, *columns.run)
                                 : run_number(table, *columns.run, run_names);
    listed.runs[run].push_back({time_s, read_quantity(table, columns.score),
                                columns.artifact && read_quantity(table, *columns.artifact) != 0,
                                columns.fold ? fold_number(table, *columns.fold, fold_names) : 0});
    if (!is_ours && !columns.unused.empty()) others[name].add(table, columns, run, time_s);
  };
  while (table.advance()) {
    const std::string& name = spelling.of(table.text(columns.subject));
    ListedScores& listed = subjects[name];
    try {
      if (!listed.fault) read_row(name, listed);
    } catch (const Error& error) {
      listed.fault = error;
    }
  }
  if (is_ours) return subjects;

  const std::vector<std::string> warnings = table_warnings(table, columns, clock);
  for (auto& [name, listed] : subjects) {
    if (listed.fault) continue;
    listed.warnings = warnings;
    try {
      others[name].check_parts(table);
      number_runs(listed);
      settle_runs(listed, columns.has_repeats);
    } catch (Error& error) {
      error.add_place(path.string());
      listed.fault = error;
    }
  }
  return subjects;
}

}  // namespace prodrome
