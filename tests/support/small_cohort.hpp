#pragma once

#include <algorithm>

#include "support/program.hpp"

namespace prodrome::test {

/// Two simulated subjects of two hours in "data", and a quick, fair config for them in "c.json".
class SmallCohort : public Program {
 protected:
  void SetUp() override {
    ok({"simulate", "--out", "data", "--set", "duration=2h", "--set", "file_length=20min", "--set",
        "channels=2", "--set", "rate_hz=64", "--set", "preictal=5min"});
    folder.write("c.json", R"({
      "features": ["variance", "line_length"], "model": {"trees": 5}, "alarms": {"span": "1min"},
      "labels": {"preictal": "4min", "margin_before": "2min", "margin_after": "1min"},
      "scoring": {"sph": "1min", "sop": "5min", "lead_gap": "5min", "postictal": "1min",
                  "surrogates": 19}})");
  }

  [[nodiscard]] bool has_flag(const std::filesystem::path& document, const char* flag) const {
    return std::ranges::count(json(document).get_vector<std::string>("flags"), flag) > 0;
  }
};

}  // namespace prodrome::test
