#include "prodrome/core/flags.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "prodrome/core/error.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

struct Wording {
  std::string_view name;
  std::string_view meaning;
};

// In the order of the enumeration.
constexpr std::array<Wording, 12> kWordings = {{
    {"shuffled_windows",
     "neighbouring windows are in both training and test, which can look like prediction even "
     "for seizures that never happened"},
    {"trains_on_future", "models were trained on data recorded after the time they score"},
    {"tuned_on_test", "settings were chosen by their results on the test data"},
    {"selected_on_test", "features were chosen with the test data in view"},
    {"looks_ahead",
     "a signal step, a feature or the model uses data from after the window it serves"},
    {"subsampled_test", "only part of the test time was scored"},
    {"test_input_uses_labels", "the test inputs were put together using their labels"},
    {"assumed_order", "the recordings' order in time is unknown, and their file order stands in"},
    {"unknown_provenance",
     "the scores or features come from elsewhere, so leaks in them cannot be ruled out"},
    {"scored_training_data", "the model scored time that it was trained on"},
    {"may_be_detection",
     "the result fails when the scores are delayed, so the alarms may be detecting seizures that "
     "have begun"},
    {"chosen_subjects",
     "only some of the scored subjects were evaluated, and they may have been picked for their "
     "results"},
}};

}  // namespace

Flags Flags::from_names(const std::vector<std::string>& names) {
  Flags flags;
  for (const std::string& name : names) {
    const auto* found = std::find_if(kWordings.begin(), kWordings.end(),
                                     [&](const Wording& wording) { return wording.name == name; });
    if (found == kWordings.end()) {
      throw Error(fmt::format("unknown flag {}", quote(name)),
                  "Use the version of Prodrome that wrote the file, or a later one.");
    }
    flags.add(static_cast<Flag>(found - kWordings.begin()));
  }
  return flags;
}

std::vector<std::string> Flags::names() const {
  std::vector<std::string> names;
  names.reserve(flags_.size());
  for (const Flag flag : flags_) names.emplace_back(flag_name(flag));
  return names;
}

std::string_view flag_name(Flag flag) { return kWordings.at(static_cast<std::size_t>(flag)).name; }

std::string_view flag_meaning(Flag flag) {
  return kWordings.at(static_cast<std::size_t>(flag)).meaning;
}

}  // namespace prodrome
