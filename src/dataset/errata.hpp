#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace prodrome {

/// A known error in a public dataset. Only these are corrected; other contradictions are errors.
struct Erratum {
  /// The file, subject or list that it concerns.
  std::string_view where;
  /// What the dataset says there.
  std::string_view found;
  /// What is used in its place.
  std::string_view corrected;
  std::string_view reason;
};

const std::vector<Erratum>& errata();

/// The erratum for `found` at `where`, or nullptr. If there is one, `notes` records its use.
const Erratum* use_erratum(std::string_view where, std::string_view found,
                           std::vector<std::string>& notes);

}  // namespace prodrome
