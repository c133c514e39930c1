#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "prodrome/dataset/subject.hpp"

namespace prodrome {

struct SummaryEntry {
  /// The file's name without ".edf".
  std::string name;
  std::size_t line = 0;
  /// In seconds from the file's start.
  std::vector<Seizure> seizures;
};

/// The files in the decoded text of a CHB-MIT summary. Its clock times are not read: they have no
/// dates, and the EDF headers do.
std::vector<SummaryEntry> parse_chb_summary(std::string_view text, std::vector<std::string>& notes);

}  // namespace prodrome
