#include "scoring/clips.hpp"

#include <algorithm>
#include <numeric>

#include "prodrome/validation/window_metrics.hpp"

namespace prodrome {
namespace {

double combine(std::vector<double>& values, ClipScore rule) {
  const std::size_t count = values.size();
  if (rule == ClipScore::mean)
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(count);
  std::ranges::sort(values);
  return rule == ClipScore::max ? values.back() : (values[(count - 1) / 2] + values[count / 2]) / 2;
}

}  // namespace

std::vector<std::optional<double>> clip_scores(const Subject& subject,
                                               std::span<const Score> scores, ClipScore rule) {
  std::vector<std::vector<double>> values(subject.recordings.size());
  for (const Score& score : scores) {
    const Recording* recording = subject.recording_before(score.time_s);
    if (recording != nullptr && recording->clip != ClipClass::none)
      values[recording - subject.recordings.data()].push_back(score.value);
  }
  std::vector<std::optional<double>> combined(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!values[i].empty()) combined[i] = combine(values[i], rule);
  }
  return combined;
}

void RankedClips::add(const RankedClips& other) {
  scores.insert(scores.end(), other.scores.begin(), other.scores.end());
  labels.insert(labels.end(), other.labels.begin(), other.labels.end());
}

std::optional<double> RankedClips::auc() const { return area_under_roc(scores, labels); }

RankedClips ranked_clips(const Subject& subject, std::span<const Score> scores, ClipScore rule) {
  RankedClips clips;
  const std::vector<std::optional<double>> all = clip_scores(subject, scores, rule);
  for (std::size_t i = 0; i < all.size(); ++i) {
    const ClipClass kind = subject.recordings[i].clip;
    const std::optional<double>& score = all[i];
    if (!score || kind == ClipClass::unknown) continue;
    clips.scores.push_back(*score);
    clips.labels.push_back(kind == ClipClass::preictal ? Label::preictal : Label::interictal);
  }
  return clips;
}

bool has_nominal_times(const Subject& subject) {
  return !subject.recordings.empty() && subject.recordings.front().clip != ClipClass::none &&
         subject.recordings.front().channels.empty();
}

}  // namespace prodrome
