// Putting the rows of context tables on a subject's timeline.
#pragma once

#include <string>
#include <vector>

#include "pipeline/store/context/table.hpp"
#include "prodrome/scoring/context.hpp"

namespace prodrome {

/// What one table says of one subject, with the rows' places on that subject's timeline.
struct PlacedContext {
  const ContextTable* table = nullptr;
  const ListedContext* listed = nullptr;
  /// One for each row. It is empty for a row of a recording that is left out.
  std::vector<Interval> spans;
};

/// `zone` is that of the dates that have no offset from UTC. Throws if the table's times cannot be
/// compared with the subject's.
PlacedContext place_context(const ContextTable& table, const ListedContext& listed,
                            const Subject& subject, const std::string& zone);

/// The column at this position of `tables`, from all of one subject's `parts`. Throws if rows that
/// overlap give it different values.
ContextColumn merge_context(const ContextTables& tables, std::size_t column,
                            const std::vector<PlacedContext>& parts);

}  // namespace prodrome
