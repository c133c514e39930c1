// Showing that the columns of a seizure table that have no role do not matter.
#pragma once

#include <vector>

#include "dataset/seizures/row_times.hpp"

namespace prodrome {

/// Throws unless each column without a role is shown not to matter to these seizures. `have_ends`
/// says whether rows of their own mark the seizures' ends.
void check_other_columns(const std::vector<PlacedRow>& seizures, bool have_ends,
                         const DataClock& clock);

}  // namespace prodrome
