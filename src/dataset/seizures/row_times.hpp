#pragma once

#include "dataset/seizures/columns.hpp"
#include "prodrome/dataset/seizure_table.hpp"

namespace prodrome {

/// What a row had to say about its times.
struct RowFacts {
  bool has_end = true;
  bool uses_date = false;
};

/// Whether the table's present row has no time and no date.
bool has_no_times(const Table& table, const SeizureColumns& columns);

/// Gives `row` the times of the table's present row, and their other reading if they have one.
RowFacts read_row_times(const Table& table, const SeizureColumns& columns,
                        const SeizureTableOptions& options, SeizureTable::Row& row);

}  // namespace prodrome
