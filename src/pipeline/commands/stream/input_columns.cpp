#include "pipeline/commands/stream/input_columns.hpp"

#include <fmt/core.h>

#include <set>

#include "prodrome/core/text.hpp"

namespace prodrome {

InputColumns match_columns(const std::vector<std::string>& names,
                           const std::vector<std::string>& wanted, MissingChannels missing) {
  std::vector<Channel> channels;
  channels.reserve(names.size());
  for (const std::string& name : names) channels.push_back({name, 0, looks_like_eeg(name)});

  InputColumns columns;
  std::set<std::size_t> used;
  for (const std::string& label : wanted) {
    auto derivation = derive_channel(channels, label);
    if (!derivation && missing == MissingChannels::interpolate) {
      derivation = interpolate_channel(channels, label);
      if (derivation)
        columns.notes.push_back(fmt::format("{} is absent, and is interpolated", label));
    }
    if (!derivation) {
      std::vector<std::string> shown;
      shown.reserve(names.size());
      for (const std::string& name : names) shown.push_back(quote(name));
      throw Error(
          fmt::format("no column gives the channel {}; they are named {}", label, join(shown)),
          fmt::format("The model needs {}.", join(wanted)));
    }
    for (const Derivation::Term& term : derivation->terms) used.insert(term.channel);
    columns.derivations.push_back(std::move(*derivation));
  }
  columns.used.assign(used.begin(), used.end());

  std::vector<std::string> unused;
  for (std::size_t c = 0; c < names.size(); ++c) {
    if (used.contains(c)) continue;
    if (!columns.time && to_lower(names[c]).starts_with("time")) {
      columns.time = c;
    } else {
      unused.push_back(quote(names[c]));
    }
  }
  if (!unused.empty()) columns.notes.push_back("these columns are not used: " + join(unused));
  return columns;
}

}  // namespace prodrome
