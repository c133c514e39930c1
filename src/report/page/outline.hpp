// Which tables and figures a page has, and in what order. Alarms and forecasts have different ones.
#pragma once

#include "report/figures/figure.hpp"
#include "report/page/page_tables.hpp"

namespace prodrome {

/// The page shows what it has of these, in this order.
struct PagePart {
  std::string heading;
  std::vector<std::string> warnings;
  std::string text;
  std::optional<PageTable> table;
  std::string table_name;
  std::vector<Figure> figures;
  /// The run that the figures show, if they show only one. Their files are named after it.
  const RunContent* run = nullptr;
};

struct PageSection {
  std::string id;
  std::string title;
  /// Its title in the list of links.
  std::string brief;
  std::vector<PagePart> parts;
};

/// No section is empty.
struct PageOutline {
  std::string title;
  std::vector<PageSection> before_subjects;
  std::vector<PageSection> after_subjects;
  /// The leading table and the comparisons, for report.json.
  std::vector<std::vector<std::string>> main_rows;
  std::vector<PairedTest> tests;
};

/// That of forecasts if every run is one. Otherwise it is that of alarms, in which all runs can be
/// compared, with the sections of any forecasts added.
PageOutline outline_of(const std::vector<RunContent>& runs);

/// The figures of one subject. Each run has those of its own kind.
std::vector<PagePart> subject_parts(const std::vector<RunContent>& runs, const std::string& name);

}  // namespace prodrome
