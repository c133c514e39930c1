// Checking a reading of a seizure table against the table's other columns and the recordings.
#pragma once

#include <vector>

#include "dataset/seizures/row_times.hpp"

namespace prodrome {

struct PlacedRow {
  const ListedRow* row = nullptr;
  Placed placed;
};

/// Throws unless each column without a role is shown not to matter to these seizures. `have_ends`
/// says whether rows of their own mark the seizures' ends.
void check_other_columns(const std::vector<PlacedRow>& seizures, bool have_ends,
                         const DataClock& clock);

/// Warns of seizures that lie or last as misread ones do, and throws where that is certain.
void check_against_data(const std::vector<PlacedRow>& seizures, const DataClock& clock,
                        Subject& subject);

}  // namespace prodrome
