#pragma once

#include "prodrome/core/text.hpp"
#include "support/external.hpp"
#include "support/small_cohort.hpp"

namespace prodrome::test {

using Words = std::vector<std::string>;

/// A small cohort, and an external model that logs each call into the file "calls".
class ExternalCohort : public SmallCohort {
 protected:
  [[nodiscard]] Json logging_model(const std::string& options = "{}") const {
    Json model = external_model(options);
    model["options"]["log"] = (folder / "calls").string();
    return model;
  }

  /// A command on "data" into `out`, with the test's model and these options of it.
  [[nodiscard]] Words with(const std::string& command, const std::string& out,
                           const std::string& options = "{}", const Words& more = {}) const {
    Words words = {command,     folder / "c.json",
                   "--data",    folder / "data",
                   "--out",     folder / out,
                   "--subject", "sim01",
                   "--set",     "model=" + logging_model(options).dump()};
    words.insert(words.end(), more.begin(), more.end());
    return words;
  }

  /// What the model has been asked since the last time.
  [[nodiscard]] Json::Array take_calls() const {
    if (!std::filesystem::exists(folder / "calls")) return {};
    const std::string text = read("calls");
    std::filesystem::remove(folder / "calls");
    Json::Array calls;
    for (const std::string_view line : split(trim(text), '\n')) calls.push_back(Json::parse(line));
    return calls;
  }
};

}  // namespace prodrome::test
