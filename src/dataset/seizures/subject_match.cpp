#include "dataset/seizures/subject_match.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/seizure_table.hpp"

namespace prodrome {

bool means_any(const std::string& written, const std::vector<std::string>& subjects) {
  return std::ranges::any_of(subjects,
                             [&](const std::string& name) { return means_subject(written, name); });
}

Error Resemblance::slip(const std::string& place, const std::string& written) const {
  return {place, fmt::format("the data has no subject {}", quote(written)),
          fmt::format("Did you mean {}?", quote(subject))};
}

std::optional<Resemblance> find_resemblance(const std::string& written,
                                            const std::vector<std::string>& known) {
  const auto resembles = [&](const std::string& subject) { return look_alike(written, subject); };
  const auto subject = std::ranges::find_if(known, resembles);
  if (subject == known.end()) return std::nullopt;
  return Resemblance{*subject, parse_integer(written) &&
                                   parse_integer(written) == parse_integer(*subject) &&
                                   std::ranges::count_if(known, resembles) == 1};
}

}  // namespace prodrome
