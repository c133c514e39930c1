// The report's tables, as rows of text. The first row is the head.
#pragma once

#include <string>
#include <vector>

#include "report/breakdowns.hpp"
#include "report/columns.hpp"
#include "report/statistics/paired_tests.hpp"

namespace prodrome {

inline constexpr const char* kUndefined = "–";

struct PageTable {
  std::vector<std::vector<std::string>> rows;
  /// How many columns, from the first, hold names.
  std::size_t text_columns = 1;
  std::string caption;
  /// How to read it.
  std::string note;
  /// Where the head is too wide for print: a shorter one, and a sentence that explains it.
  std::vector<std::string> brief_head;
  std::string abbreviations;
  /// How many rows, from the last, are the cohort's.
  std::size_t total_rows = 0;
};

/// A row for each subject in each run, then the cohort's.
PageTable result_rows(const std::vector<RunContent>& runs);
/// The same for `scoring.mode` per_window. It has only a head if no run uses that.
PageTable per_window_rows(const std::vector<RunContent>& runs);
/// Each run's tests against chance. It has only a head if no run has any, as has the next.
PageTable chance_test_rows(const std::vector<RunContent>& runs);
PageTable state_rows(
    const std::vector<RunContent>& runs, const Breakdown& breakdown,
    const std::vector<MetricColumn>& columns = columns_in<StateMetrics>(&FieldInfo::page));
PageTable paired_test_rows(const std::string& first_run, const std::vector<PairedTest>& tests);
PageTable audit_rows(const RunContent& run);
/// Every subject, recording and seizure that takes no part in a run's metrics.
PageTable left_out_rows(const RunContent& run);

}  // namespace prodrome
