#pragma once

#include "report/page/page.hpp"
#include "report/page/page_tables.hpp"

namespace prodrome {

/// tables/<name>.csv, .md and .tex. Each says whether its runs are simulated or flagged.
std::vector<ReportFile> table_files(const PageTable& table, const std::string& name,
                                    const std::vector<RunContent>& runs);

}  // namespace prodrome
