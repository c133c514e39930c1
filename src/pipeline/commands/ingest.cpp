#include "pipeline/job/input.hpp"
#include "pipeline/job/output_folder.hpp"
#include "prodrome/core/files.hpp"

namespace prodrome {

Json ingest(const DataOptions& data, const OutputOptions& output) {
  const Cohort cohort = read_cohort(locate_input(data.path, InputKind::dataset), data, Config());
  const OutputClaim claim(output, "ingest", experiment_of({}, data), {"manifest.json"});
  Json manifest = cohort.provenance.document("manifest");
  manifest["subjects"] =
      Json::array_of(cohort.subjects, [](const Subject& s) { return to_json(s); });
  write_file(output.folder / "manifest.json", manifest.pretty());
  return manifest;
}

}  // namespace prodrome
