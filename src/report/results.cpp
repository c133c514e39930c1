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
                                 {&S::cohort, {"cohort"}},
                                 {&S::subjects, {.key = "subjects", .inner = kInSubject}},
                             });
  return fields;
}

}  // namespace prodrome
