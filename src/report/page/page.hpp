#pragma once

#include <string>
#include <vector>

#include "report/content.hpp"

namespace prodrome {

struct ReportFile {
  /// From the report's folder.
  std::string name;
  std::string content;
};

struct Report {
  std::string html;
  /// The figures and tables.
  std::vector<ReportFile> files;
  /// The members `runs` and `paired_tests` of report.json.
  Json summary;
};

Report compose_report(const std::vector<RunContent>& runs);

}  // namespace prodrome
