#include "pipeline/job/declared_flags.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dataset/clip_file.hpp"
#include "prodrome/core/names.hpp"

namespace prodrome {
namespace {

template <class T>
std::optional<T> value_in(const Json& config, const char* section, const char* key) {
  const Json* found = config.find(section);
  return found == nullptr ? std::nullopt : found->get_optional<T>(key);
}

/// A final * in `pattern` stands for any ending.
bool matches(std::string_view pattern, std::string_view subject) {
  if (subject.starts_with("sub-") && matches(pattern, subject.substr(4))) return true;
  if (!pattern.ends_with('*')) return fold_name(pattern) == fold_name(subject);
  pattern.remove_suffix(1);
  return fold_name(subject).starts_with(fold_name(pattern));
}

}  // namespace

int declared_settings(const Json& config) {
  return value_in<int>(config, "scoring", "settings_tried").value_or(1);
}

Config with_settings_tried(const Config& config, int least) {
  if (config.scoring.settings_tried >= least) return config;
  return with_settings(config, {fmt::format("scoring.settings_tried={}", least)});
}

Flags flags_of_notes(const std::vector<std::string>& notes) {
  Flags flags;
  for (const std::string& note : notes) {
    if (note.ends_with(kHoursAreGuessed)) flags.add(Flag::assumed_order);
    if (note.ends_with(kHoursAreSplit)) flags.add(Flag::shuffled_windows);
  }
  return flags;
}

void add_declared_flags(Provenance& provenance) {
  const Json& config = provenance.config;
  if (value_in<bool>(config, "scoring", "tuned_on_test") == true || declared_settings(config) > 1)
    provenance.flags.add(Flag::tuned_on_test);
  if (provenance.source == "imported-features" &&
      value_in<bool>(config, "dataset", "features_are_causal") != true)
    provenance.flags.add(Flag::unknown_provenance);
  provenance.flags.add(flags_of_notes(provenance.notes));
}

void flag_if_tuned_on(const Subject& subject, const Json& config, Provenance& provenance) {
  const Json* scoring = config.find("scoring");
  const Json* names = scoring == nullptr ? nullptr : scoring->find("tuned_on");
  // A simulated subject only borrows its name.
  if (names == nullptr || subject.synthetic ||
      std::ranges::none_of(names->as_vector<std::string>(),
                           [&](const std::string& name) { return matches(name, subject.name); }))
    return;
  provenance.flags.add(Flag::tuned_on_test);
  const std::string note =
      "some of the config's values were chosen on these subjects, as scoring.tuned_on says. If "
      "yours only share their names, add --set 'scoring.tuned_on=[]'";
  if (std::ranges::count(provenance.notes, note) == 0) provenance.warn(note);
}

}  // namespace prodrome
