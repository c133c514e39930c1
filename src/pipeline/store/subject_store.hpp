// What stored epochs and stored features have in common: <kind>.json lists the subjects, and each
// subject's folder holds index.json, which is complete in itself.
#pragma once

#include <string>
#include <vector>

#include "pipeline/job/output_folder.hpp"
#include "pipeline/recordings/signal_source.hpp"

namespace prodrome {

/// The start of a recording's object in an index: its hash, and its windows on the timeline.
/// `dropouts` has a list for each stretch.
Json index_entry(const Recording& recording, const std::string& hash, const WindowGrid& grid,
                 const std::vector<std::vector<Interval>>& dropouts);

/// What a stage adds to one subject's index.
struct IndexDetails {
  /// Of all that the stored values depend on.
  Reach reach;
  /// Further members.
  Json members;
};

/// Writes a store. `work` writes one recording's files into its subject's folder and returns its
/// index_entry; recordings are worked on in parallel. A subject for which it throws fails.
/// Returns <kind>.json, which is written last.
Json write_store(const OutputOptions& output, const std::string& kind,
                 const ExperimentIdentity& experiment, CohortSignals& cohort,
                 const std::vector<IndexDetails>& details,
                 const std::function<Json(std::size_t subject, std::size_t recording)>& work);

struct StoredSubject {
  Subject subject;
  std::filesystem::path index_path;
  Json index;
};

struct Store {
  Provenance provenance;
  std::vector<StoredSubject> subjects;
};

/// The wanted subjects of a store, or of one subject's folder from it.
Store read_store(const Input& input, const std::string& kind, const DataOptions& data,
                 const Config& config);

/// Warns that these of a subject's files are not as they were written, and flags what follows from
/// them. They stay usable, since people do add columns of their own.
void note_changed_files(const std::string& subject, const std::vector<std::string>& files,
                        Provenance& provenance);

/// The reach of one step that works on another's output.
Reach in_series(const Reach& first, const Reach& second);
/// `reach`, with that of the resampling before it and of the artifacts' signal beside it.
Reach rows_reach(const Config& config, const SubjectSignals& source, Reach reach);
Json to_json(const Reach& reach);
Reach reach_from_json(const Json& json);

}  // namespace prodrome
