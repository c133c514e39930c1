#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace prodrome {

/// One seizure of a Siena list. Times are seconds after midnight.
struct ListedSeizure {
  /// The file's name without ".edf".
  std::string file;
  std::size_t line = 0;
  std::optional<double> file_start_s;
  double onset_s = 0;
  std::optional<double> end_s;
};

/// The seizures in the decoded text of Seizures-list-<subject>.txt, each with an end.
std::vector<ListedSeizure> parse_siena_list(std::string_view text, const std::string& subject,
                                            std::vector<std::string>& notes);

}  // namespace prodrome
