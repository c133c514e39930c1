#pragma once

#include <string_view>

namespace prodrome::dsp {

/// Throws UsageError unless `name` is fit to be part of a file name and of a column name.
void check_plain_name(std::string_view name);

}  // namespace prodrome::dsp
