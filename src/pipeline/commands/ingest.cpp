#include <algorithm>
#include <array>

#include "pipeline/job/cohort.hpp"
#include "pipeline/job/input.hpp"
#include "pipeline/job/output_folder.hpp"
#include "prodrome/core/files.hpp"

namespace prodrome {

Json ingest(const DataOptions& data, const OutputOptions& output) {
  return ingest({}, data, output);
}

Json ingest(const std::vector<std::string>& settings, const DataOptions& data,
            const OutputOptions& output) {
  for (const std::string& setting : settings) {
    const auto sets = [&](const char* key) { return setting.starts_with(key); };
    if (std::ranges::none_of(
            std::array{"dataset.exclude", "dataset.clock", "dataset.cut_off_files",
                       "dataset.seizure_table", "dataset.text_rates_hz", "dataset.time_zone"},
            sets)) {
      throw UsageError("--set " + setting, "it has no effect on a manifest",
                       "Only dataset.exclude, clock, cut_off_files, seizure_table, "
                       "text_rates_hz and time_zone can be set.");
    }
  }
  const Config config = with_settings(Config(), settings);
  const Cohort cohort = read_cohort(locate_input(data.path, InputKind::dataset), data, config);
  DataIdentity identity;
  for (const Subject& subject : cohort.subjects) identity.add(subject);
  const OutputClaim claim(output, "ingest",
                          experiment_of(settings.empty() ? Json() : Json(settings), data, identity),
                          {"manifest.json"});
  Json manifest = cohort.provenance.document("manifest");
  manifest["subjects"] =
      Json::array_of(cohort.subjects, [](const Subject& s) { return to_json(s); });
  write_file(output.folder / "manifest.json", manifest.pretty());
  return manifest;
}

}  // namespace prodrome
