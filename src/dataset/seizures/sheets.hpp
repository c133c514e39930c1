// Which sheets of a workbook make up the seizure table.
#pragma once

#include "dataset/seizures/rows.hpp"

namespace prodrome {

/// The rows of a text file, or of those sheets. Throws if none is a seizure table, or if it is
/// unclear which are meant.
SheetRows read_all_sheets(const std::vector<Sheet>& sheets, const std::string& file,
                          const SeizureTableOptions& options, const DataNames& data,
                          TableUse use = TableUse::with_data);

}  // namespace prodrome
