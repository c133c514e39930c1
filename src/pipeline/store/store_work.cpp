#include "pipeline/store/store_work.hpp"

#include <fmt/core.h>

#include <atomic>

#include "pipeline/job/cache.hpp"
#include "pipeline/job/output_folder.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/parallel.hpp"
#include "signal/buffers.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// Finds each recording's entry in the cache.
class Entries {
 public:
  Entries(const OutputOptions& output, const CohortSignals& cohort, const StoreWork& work)
      : output_(output), cohort_(cohort), work_(work) {
    for (const auto& [section, value] : cohort.provenance.config.members()) {
      if (section != "seed") settings_[section] = lasting_part(section, value);
    }
    settings_["dataset"].erase("exclude");
    for (const SubjectSignals& source : cohort.subjects)
      timelines_.push_back(without_paths(source.subject));
  }

  /// Above the entries of all the contents that the recording has had.
  [[nodiscard]] CacheEntry of(std::size_t s, std::size_t r) const {
    const SubjectSignals& source = cohort_.subjects[s];
    return {output_, work_.kind,
            Json::Array{settings_, source.subject.name, source.raw.channels, source.raw.rate_hz,
                        timelines_[s].at("recordings").items()[r],
                        work_.files(source.subject.recordings[r])}};
  }

 private:
  const OutputOptions& output_;
  const CohortSignals& cohort_;
  const StoreWork& work_;
  Json settings_;
  Json::Array timelines_;
};

Json plan_store(CohortSignals& cohort, const Entries& entries, const StoreWork& work) {
  Json::Array lines;
  for (std::size_t s = 0; s < cohort.subjects.size(); ++s) {
    const Subject& subject = cohort.subjects[s].subject;
    cohort.provenance.attempt(subject.name, [&] {
      std::atomic<std::size_t> absent = 0;
      std::atomic<std::size_t> bytes = 0;
      parallel_for(subject.recordings.size(), [&](std::size_t r) {
        const CacheEntry any = entries.of(s, r);
        if (any.has_any() && any.of_contents(cohort.subjects[s].open(r)->content_hash()).exists())
          return;
        ++absent;
        bytes += static_cast<std::size_t>(work.bytes(s, subject.recordings[r]));
      });
      lines.push_back(planned_work(work.kind, subject.name, subject.recordings.size(), absent,
                                   static_cast<double>(bytes)));
    });
  }
  Json plan = cohort.provenance.document("plan");
  plan["work"] = lines;
  return plan;
}

/// Spares recordings a second reading of their headers.
DataIdentity identity_of(const DataOptions& data, const CohortSignals& cohort,
                         const StoreWork& work) {
  const Input input =
      locate_input(data.path, work.kind == "epochs" ? InputKind::manifest : InputKind::epochs);
  if (input.kind == InputKind::epochs) return identify_data(input, data, cohort.config);
  DataIdentity identity;
  for (const SubjectSignals& source : cohort.subjects) identity.add(source.subject);
  return identity;
}

}  // namespace

Json planned_work(const std::string& stage, const std::string& subject, std::size_t pieces,
                  std::size_t to_compute, double bytes) {
  return Json::object({{"stage", stage},
                       {"subject", subject},
                       {"pieces", pieces},
                       {"to_compute", to_compute},
                       {"bytes", bytes}});
}

std::vector<std::vector<bool>> seem_cached(const OutputOptions& output, const CohortSignals& cohort,
                                           const StoreWork& work) {
  const Entries entries(output, cohort, work);
  std::vector<std::vector<bool>> found(cohort.subjects.size());
  for (std::size_t s = 0; s < found.size(); ++s) {
    for (std::size_t r = 0; r < cohort.subjects[s].subject.recordings.size(); ++r)
      found[s].push_back(entries.of(s, r).has_any());
  }
  return found;
}

Json make_store(const DataOptions& data, const OutputOptions& output, CohortSignals& cohort,
                const std::vector<IndexDetails>& details, const StoreWork& work) {
  const Entries entries(output, cohort, work);
  if (output.dry_run) return plan_store(cohort, entries, work);
  const dsp::SpoolRecycling recycling;
  std::atomic<int> reused = 0;
  std::atomic<int> computed = 0;
  Json listing = write_store(
      output, work.kind,
      experiment_of(cohort.provenance.config, data, identity_of(data, cohort, work)), cohort,
      details, [&](std::size_t s, std::size_t r) {
        const Subject& subject = cohort.subjects[s].subject;
        const fs::path folder = output.folder / subject.name;
        const std::vector<std::string> files = work.files(subject.recordings[r]);
        const auto input = cohort.subjects[s].open(r);
        // Asked for only after decoding, the hash takes no pass of its own.
        const CacheEntry any = entries.of(s, r);
        std::optional<CacheEntry> cached;
        std::optional<Json> entry;
        if (any.has_any())
          entry = cached.emplace(any.of_contents(input->content_hash())).fetch_files(folder, files);
        ++(entry ? reused : computed);
        if (!entry) {
          entry = work.make(s, r, *input, folder);
          if (!cached) cached = any.of_contents(input->content_hash());
          cached->store_files(folder, files, *entry);
        }
        work.derive(s, subject.recordings[r], *entry, folder);
        return *entry;
      });
  log_info(fmt::format("{}: {} recordings computed, {} from the cache", work.kind, computed.load(),
                       reused.load()));
  return listing;
}

}  // namespace prodrome
