#include "pipeline/store/submission.hpp"

#include <fmt/core.h>

#include "formats/csv_writer.hpp"
#include "prodrome/core/files.hpp"
#include "scoring/clips.hpp"

namespace prodrome {

void Submission::add(const SubjectFeatures& features, const std::vector<float>& scores,
                     ClipScore rule, Provenance& provenance) {
  std::vector<Score> dated(scores.size());
  for (std::size_t row = 0; row < scores.size(); ++row)
    dated[row] = {features.windows[row].end_s, scores[row]};
  const std::vector<std::optional<double>> of_clips = clip_scores(features.subject, dated, rule);
  std::size_t unscored = 0;
  for (std::size_t i = 0; i < of_clips.size(); ++i) {
    const Recording& recording = features.subject.recordings[i];
    if (recording.clip != ClipClass::unknown) continue;
    // A competition wants every clip. One that is all dropout gives no ground for an alarm.
    unscored += of_clips[i] ? 0 : 1;
    rows_ += csv_row(recording.files.front().filename().string(),
                     static_cast<float>(of_clips[i].value_or(0)));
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
