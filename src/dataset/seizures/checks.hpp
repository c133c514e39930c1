// Checking the reading of a seizure table against the recordings.
#pragma once

#include <vector>

#include "dataset/seizures/row_times.hpp"

namespace prodrome {

/// Warns of seizures that lie or last as misread ones do, and throws where that is certain.
void check_against_data(const std::vector<PlacedRow>& seizures, const DataClock& clock,
                        Subject& subject);

}  // namespace prodrome
