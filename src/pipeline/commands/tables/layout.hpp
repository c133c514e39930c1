// Results as a paper's table, beside the published figures.
#pragma once

#include <functional>

#include "pipeline/commands/tables/recipe.hpp"
#include "prodrome/report/table.hpp"

namespace prodrome {

/// An experiment's results document. Each subject has its last fold's report under `fold`.
using ResultsOf = std::function<const Json&(const Experiment&)>;

/// The table with these of its panels side by side.
TextTable lay_out(const TableRecipe& table, std::span<const Panel> panels,
                  const ResultsOf& results_of);

}  // namespace prodrome
