// A Training as the parts of a cache entry. The cache is no stored format, so this may change.
#pragma once

#include "pipeline/store/training.hpp"

namespace prodrome {

std::vector<std::string> to_parts(Training training);
Training training_from(std::vector<std::string> parts);

/// `details` has the `fitted` model, its `report` and its `alarms`.
FinalModel final_model_from(Json details, std::vector<FittedState> states);

}  // namespace prodrome
