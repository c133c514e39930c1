#pragma once

#include <string>

#include "report/content.hpp"

namespace prodrome {

/// A paper's methods paragraph, from the config that results.json records. It says nothing of the
/// stages that another tool did.
std::string methods_paragraph(const RunContent& run);

}  // namespace prodrome
