// What a report says about cycles.
#pragma once

#include <string>
#include <vector>

#include "report/figures/figure.hpp"
#include "report/page/page.hpp"
#include "report/page/page_tables.hpp"

namespace prodrome {

struct CycleSection {
  struct SubjectFigure {
    /// The subject's name, and the run's if the runs differ in this subject's cycles.
    std::string label;
    Figure figure;
  };

  std::string introduction;
  /// A row for each subject.
  PageTable table;
  /// What was left out or could not be tested.
  std::vector<std::string> notes;
  /// tables/cycles.csv, with every period of every subject.
  ReportFile periods;
  /// In a large cohort, the page shows only the clearest cycles, and links to the others.
  std::vector<SubjectFigure> shown;
  std::vector<SubjectFigure> linked;
};

bool has_cycles(const std::vector<RunContent>& runs);
CycleSection cycle_section(const std::vector<RunContent>& runs);
/// A run's `cycles` in report.json.
Json cycle_summary(const RunContent& run);

}  // namespace prodrome
