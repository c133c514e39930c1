#include "report/results.hpp"

namespace prodrome {

const Fields<Caveats>& fields_of(Of<Caveats>) {
  using S = Caveats;
  static const Fields<S> fields = {
      {&S::flag_names, {"flags"}}, {&S::synthetic, {"synthetic"}},
      {&S::notes, {"notes"}},      {&S::not_evaluated, {"not_evaluated"}},
      {&S::failed, {"failed"}},
  };
  return fields;
}

const Fields<Results>& fields_of(Of<Results>) {
  using S = Results;
  static const Fields<S> fields =
      around<Caveats, S>({}, {
                                 {&S::tool_version, {"tool_version"}},
                                 {&S::source, {"source"}},
                                 {&S::config, {"config"}},
                                 {&S::inputs, {"inputs"}},
                                 {&S::scores_path, {"scores_path"}},
                                 {&S::recorded_verdict, {"verdict"}},
                                 {&S::cohort, {"cohort"}},
                                 {&S::subjects, {.key = "subjects", .inner = kInSubject}},
                             });
  return fields;
}

bool Results::is_forecast() const {
  const Json* scoring = config.find("scoring");
  return scoring != nullptr && scoring->get_optional<bool>("retrigger").value_or(false);
}

Verdict Results::verdict() const {
  if (recorded_verdict) return *recorded_verdict;
  Metrics pooled = cohort.pooled;
  pooled.untested_because =
      "these results are from before the present tests, so evaluate the scores again";
  return verdict_of(pooled, cohort.subjects, flags(), synthetic);
}

}  // namespace prodrome
