// results.json as a struct.
#pragma once

#include "prodrome/core/flags.hpp"
#include "report/verdict.hpp"
#include "scoring/metrics.hpp"

namespace prodrome {

/// What any stage's document says of the data behind it.
struct Caveats {
  std::vector<std::string> flag_names;
  bool synthetic = false;
  std::vector<std::string> notes;
  std::vector<Exclusion> not_evaluated;
  std::vector<Exclusion> failed;

  [[nodiscard]] Flags flags() const { return Flags::from_names(flag_names); }
};

struct Results : Caveats {
  std::string tool_version;
  std::string source;
  /// The resolved sections that had an effect, and each input's hash by its name.
  Json config;
  Json inputs;
  std::optional<std::string> scores_path;
  CohortMetrics cohort;
  std::vector<SubjectMetrics> subjects;
  std::optional<Verdict> recorded_verdict;

  /// Results that have none of their own count as untested, whatever their p-values.
  [[nodiscard]] Verdict verdict() const;
  /// Whether warnings were extended, so that the forecast scores are the ones to show.
  [[nodiscard]] bool is_forecast() const;
  /// Whether a table of alarms was evaluated, so that there are no scores and no alarm rule.
  [[nodiscard]] bool is_of_alarms() const { return inputs.find("scored") != nullptr; }
};

const Fields<Caveats>& fields_of(Of<Caveats>);
const Fields<Results>& fields_of(Of<Results>);

}  // namespace prodrome
