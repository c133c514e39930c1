// A competition's clips: one class and one score for each, and no real onset.
#pragma once

#include <span>
#include <vector>

#include "prodrome/scoring/events.hpp"

namespace prodrome {

/// For each of the subject's recordings, the score that its windows come to, if it has any.
std::vector<std::optional<double>> clip_scores(const Subject& subject,
                                               std::span<const Score> scores, ClipScore rule);

/// The clips that have both a class and a score.
struct RankedClips {
  std::vector<double> scores;
  std::vector<Label> labels;

  void add(const RankedClips& other);
  [[nodiscard]] std::optional<double> auc() const;
};

RankedClips ranked_clips(const Subject& subject, std::span<const Score> scores, ClipScore rule);

/// Whether the subject is only a list of clips, whose times Prodrome has made up to put them in
/// order. Nothing that needs a clock can be said of it: no alarm, rate or warning time.
bool has_nominal_times(const Subject& subject);

}  // namespace prodrome
