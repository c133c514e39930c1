#pragma once

#include "report/content.hpp"

namespace prodrome {

/// What a reader should know beside a run's verdict, in whole sentences.
std::vector<std::string> remarks_on(const RunContent& run);

/// The subjects about whose results the audit raises a concern.
std::vector<std::string> audit_concerns(const RunContent& run);

}  // namespace prodrome
