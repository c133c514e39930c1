// A table's cells in rows and columns: one way for programs, and one for readers.
#pragma once

#include "pipeline/commands/tables/cells.hpp"
#include "report/page/grouped_table.hpp"

namespace prodrome {

/// A column for each metric and source, as in "ThAlgo: PPV (ours)".
TextTable flat_table(const Cells& cells);
/// The paper's own columns, with a line for each source under each row's name.
GroupedTable grouped_table(const Cells& cells);

}  // namespace prodrome
