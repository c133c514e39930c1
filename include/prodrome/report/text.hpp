#pragma once

#include <string>

#include "prodrome/core/json.hpp"

namespace prodrome {

// Prodrome's JSON documents as text for a terminal.

std::string results_text(const Json& results);
std::string sweep_text(const Json& sweep);
std::string report_text(const Json& report);
std::string audit_text(const Json& audit);
/// It is empty unless the scores are those of `predict` with a forecast.
std::string outlook_text(const Json& scores);
std::string plan_text(const Json& plan);
std::string cohort_text(const Json& cohort);
std::string inspection_text(const Json& inspection);

}  // namespace prodrome
