#include "pipeline/store/submission.hpp"

#include <fmt/core.h>

#include <map>

#include "formats/csv_writer.hpp"
#include "prodrome/core/files.hpp"

namespace prodrome {

void Submission::add(const SubjectFeatures& features, const std::vector<float>& scores,
                     Provenance& provenance) {
  std::map<const Recording*, std::pair<double, double>> sums;
  for (std::size_t row = 0; row < scores.size(); ++row) {
    auto& [sum, count] = sums[features.subject.recording_before(features.windows[row].end_s)];
    sum += scores[row];
    ++count;
  }
  std::size_t unscored = 0;
  for (const Recording& recording : features.subject.recordings) {
    if (recording.clip != ClipClass::unknown) continue;
    // A competition wants every clip. One that is all dropout gives no ground for an alarm.
    const auto [sum, count] = sums[&recording];
    unscored += count == 0 ? 1 : 0;
    rows_ += csv_row(recording.files.front().filename().string(),
                     count == 0 ? 0 : static_cast<float>(sum / count));
  }
  if (unscored > 0) {
    provenance.warn(fmt::format("{}: {} test clips have no usable window, and are submitted as 0",
                                features.subject.name, unscored));
  }
}

void Submission::write(const std::filesystem::path& path, const std::string& source) const {
  std::filesystem::remove(path);
  if (rows_.empty()) return;
  write_file(path, (source == "kaggle-melbourne" ? "File,Class\n" : "clip,preictal\n") + rows_);
}

}  // namespace prodrome
