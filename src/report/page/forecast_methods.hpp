#pragma once

#include "report/content.hpp"

namespace prodrome {

/// The sentences of the methods on how a forecast was scored. `period` is its SOP in words.
std::string forecast_methods(const RunContent& run, const std::string& period);

}  // namespace prodrome
