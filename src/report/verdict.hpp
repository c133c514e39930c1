#pragma once

#include <string>
#include <vector>

#include "report/content.hpp"

namespace prodrome {

/// What a run shows, in plain sentences. One that is flagged is never said to beat chance.
struct Verdict {
  std::string headline;
  std::vector<std::string> sentences;
  /// Whether flags or the audit cast doubt on it.
  bool in_doubt = false;
};

Verdict verdict_of(const RunContent& run);

}  // namespace prodrome
