#pragma once

#include <string_view>
#include <vector>

namespace prodrome {

/// The samples in decoded text with one number on each line. Blank lines may only end it: one
/// elsewhere could be a lost sample, which would shift every later time.
std::vector<float> parse_sample_lines(std::string_view text);
/// How many samples parse_sample_lines gives, without reading them.
std::size_t count_sample_lines(std::string_view text);

}  // namespace prodrome
