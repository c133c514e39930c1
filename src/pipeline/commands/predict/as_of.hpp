// The time as of which a forecast is made, and the data up to that time.
#pragma once

#include "pipeline/store/diary/diaries.hpp"
#include "pipeline/store/model_file.hpp"

namespace prodrome {

/// What --at says. Only "now" reads the computer's clock, and it does so once.
class AsOf {
 public:
  /// `text` may be empty. `zone` is that of the times without an offset from UTC. Throws UsageError
  /// if `text` is no time.
  AsOf(std::string text, std::string zone);

  [[nodiscard]] bool is_given() const { return !text_.empty(); }
  /// The time on the subject's timeline, if one is given.
  [[nodiscard]] std::optional<double> on(const Subject& subject) const;

 private:
  std::string text_;
  std::string zone_;
  TimeCell time_;
  /// For "now": how far the computer's clock is ahead of UTC.
  std::optional<double> own_offset_s_;
};

/// The rows of these diaries for a model that was `trained` with that config. The last row of each
/// is that of its outlook.
CohortFeatures diaries_as_of(std::span<const Diary> diaries, const SavedModel& model,
                             const Config& trained, const AsOf& as_of);

/// Drops the scores after the time that is given. Throws if the rows, which are `step_s` apart, do
/// not reach it.
void cut_scores(std::vector<Score>& scores, const Subject& subject, double step_s,
                const AsOf& as_of);

}  // namespace prodrome
