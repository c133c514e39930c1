// Names in a user's table that are nearly a subject's.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "prodrome/core/error.hpp"

namespace prodrome {

/// Whether a user who writes `written` means one of `subjects`.
bool means_any(const std::string& written, const std::vector<std::string>& subjects);

struct Resemblance {
  std::string subject;
  /// Whether the name can be taken for the subject's. A spreadsheet saves "007" as "7".
  bool is_meant = false;

  /// The error for a row at `place` whose name `written` is not meant.
  [[nodiscard]] Error slip(const std::string& place, const std::string& written) const;
};

/// The first of `known` that differs from `written` only in case, punctuation and leading zeros.
std::optional<Resemblance> find_resemblance(const std::string& written,
                                            const std::vector<std::string>& known);

}  // namespace prodrome
