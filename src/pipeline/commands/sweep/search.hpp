// Trying a grid's settings on the test data, and choosing among them.
#pragma once

#include <map>

#include "pipeline/commands/sweep/grid.hpp"
#include "pipeline/commands/workspace.hpp"
#include "scoring/cohort_grid.hpp"

namespace prodrome {

/// What one setting gave.
struct Tried {
  std::size_t group = 0;
  std::size_t rule = 0;
  /// For each of Search::subjects; empty where it was not evaluated.
  std::vector<std::optional<BriefResult>> results;
};

struct Search {
  std::vector<SettingGroup> groups;
  std::vector<std::string> subjects;
  std::vector<Tried> tried;
  /// Of all the settings together.
  Provenance provenance;
  /// The best that any setting does on moved onsets: for each subject, and for all together.
  std::vector<Ceiling> ceilings;
  Ceiling cohort_ceiling;

  [[nodiscard]] const Json& setting(const Tried& one) const {
    return groups[one.group].settings[one.rule];
  }
};

Search try_settings(Workspace& workspace, std::vector<SettingGroup> groups);

enum class ChooseFor : std::uint8_t { cohort, subject };

/// Changes that are made to a chosen setting before it is scored, on the scores that it gave.
using Rescoring = std::vector<std::string>;

/// A results document of the best setting for the whole cohort, or for each subject. Each subject's
/// object has its `setting`, and `trained_in`, the folder of its scores.
Json best_results(Workspace& workspace, const Search& search, Criterion criterion, ChooseFor whom,
                  const Rescoring& changes = {});

}  // namespace prodrome
