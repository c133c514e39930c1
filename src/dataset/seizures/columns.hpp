// Opening a seizure table, and the columns that say whose each row is.
#pragma once

#include <optional>
#include <string>

#include "dataset/seizures/grid.hpp"
#include "dataset/seizures/names.hpp"
#include "prodrome/dataset/options.hpp"

namespace prodrome {

/// Finds the header by its hints and the columns that the config names. Nothing if the sheet has
/// neither a header nor a row with a number or a time.
std::optional<Grid> open_grid(const Sheet& sheet, const std::string& file,
                              const SeizureTableOptions& options);

/// Whether the sheet's header shows, with no other data to go by, that its rows are seizures. It
/// does if it has a time and speaks of seizures or onsets, or has a date and no unknown word.
bool lists_seizures(const Sheet& sheet);

/// The column that `header` names, or null if that is empty. `key` is for the error.
Column* named_column(Grid& grid, const char* key, const std::string& header);

/// The free column whose values name the data's subjects, or else one whose header says so.
Column* find_subject_column(Grid& grid, const DataNames& data);
/// The same for the data's recordings.
Column* find_file_column(Grid& grid, const DataNames& data);

/// Whether the column only numbers the rows, or each subject's. `subjects` may be null.
bool is_counter(const Column& column, const Column* subjects);

}  // namespace prodrome
