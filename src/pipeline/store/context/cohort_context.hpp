// Giving each subject of a cohort its context, and making sure that the context is of use.
#pragma once

#include <string>
#include <vector>

#include "pipeline/store/context/table.hpp"
#include "prodrome/scoring/context.hpp"
#include "scoring/time_set.hpp"

namespace prodrome {

struct ContextSubject {
  const Subject* subject = nullptr;
  /// The time that has scores, or that can get them.
  TimeSet scored;
};

struct CohortContext {
  /// For each subject, the columns in which it has a value.
  std::vector<std::vector<ContextColumn>> columns;
  std::vector<std::string> warnings;
};

/// `elsewhere` names the data's other subjects, whose rows are passed over. `zone` is that of the
/// dates that have no offset from UTC. Throws if a table meets none of the data's subjects, or none
/// of their scored time.
CohortContext context_of(const ContextTables& tables, const std::vector<ContextSubject>& subjects,
                         const std::vector<std::string>& elsewhere, const std::string& zone);

}  // namespace prodrome
