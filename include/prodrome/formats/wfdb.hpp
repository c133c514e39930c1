#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace prodrome {

struct WfdbAnnotation {
  std::int64_t sample = 0;
  int code = 0;
};

/// The annotations in the bytes of a WFDB (MIT format) annotation file.
std::vector<WfdbAnnotation> parse_wfdb_annotations(std::string_view bytes);

}  // namespace prodrome
