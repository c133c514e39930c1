// The pieces of a recipe's work that can be done apart: a subject's features, or its training.
#pragma once

#include "pipeline/commands/tables/recipe.hpp"

namespace prodrome {

/// Calls `visit` with each config that the table trains.
void for_each_training(const TableRecipe& table,
                       const std::function<void(const Experiment&, const Config&)>& visit);

// A job's name is one of these and the subject's.
std::string features_prefix(const Config& config);
std::string training_prefix(const Config& config);

}  // namespace prodrome
