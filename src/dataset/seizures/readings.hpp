// Choosing the reading of a seizure table's times that fits a subject's data.
#pragma once

#include <string>
#include <vector>

#include "dataset/seizures/row_times.hpp"

namespace prodrome {

struct ChosenReading {
  Reading reading;
  /// What the times were taken for, in plain words.
  std::string words;
  /// Whether that is something else than the cells plainly say.
  bool is_surprise = false;
};

/// Tries each reading that the cells of the subject's seizures allow. Throws if two fit the data
/// and differ. If none fits, it gives the plainest, under which the rows' own faults show.
ChosenReading choose_reading(const std::vector<const ListedRow*>& rows, const DataClock& clock,
                             const SeizureTableOptions& options);

/// Whether a row that counts its time also has a date, on which that time does not lie.
bool misses_its_date(const ListedRow& row, const Placed& placed, const DataClock& clock);

}  // namespace prodrome
