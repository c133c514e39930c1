#include "prodrome/scoring/results.hpp"

#include <algorithm>
#include <cmath>

#include "scoring/event_scorer.hpp"

namespace prodrome {

Flags scoring_flags(const Choice<AlarmRule>& rule, const LabelOptions& labels,
                    const ScoringOptions& options) {
  Flags flags;
  if (options.tuned_on_test || options.settings_tried > 1 ||
      (rule->needs_fitting() && rule->fit_on == FitOn::test))
    flags.add(Flag::tuned_on_test);
  if (labels.interictal == InterictalWindows::farthest) flags.add(Flag::subsampled_test);
  return flags;
}

ScoringOptions scoring_for(const SubjectScores& scores, const AlarmRule& rule,
                           const ScoringOptions& options) {
  ScoringOptions own = scoring_for(scores.subject.name, rule, scores.timing, options);
  own.takes_every_firing = scores.origin == ScoreOrigin::alarms;
  // Scores that read no signal can detect nothing.
  if (!own.guard && scores.origin == ScoreOrigin::diary) own.guard = seconds(0);
  if (!own.guard) {
    own.guard = scores.origin == ScoreOrigin::recordings
                    ? minutes(1)
                    : seconds(std::max(minutes(10).seconds, scores.timing.step_s));
  }
  return own;
}

std::vector<OperatingPoint> operating_curve(const SubjectScores& scores, std::size_t run,
                                            const AlarmRule& rule, const ScoringOptions& options,
                                            std::size_t points) {
  const std::vector<Score>& series = scores.runs.at(run).scores;
  const Subject& subject = scores.subject;
  const EventScorer events =
      event_scorer_for(subject, series, scores.timing.step_s, scoring_for(scores, rule, options));
  const std::vector<double> levels = rule_levels(rule, series, scores.timing, subject.joins_s);
  std::vector<double> falling = levels;
  std::erase_if(falling, [](double level) { return !std::isfinite(level); });
  std::sort(falling.rbegin(), falling.rend());
  std::vector<OperatingPoint> curve;
  for (std::size_t i = points; i-- > 0 && !falling.empty();) {
    // Useful alarm rates lie among the highest few levels, so the points crowd there.
    const double depth = std::pow(
        static_cast<double>(i) / static_cast<double>(std::max<std::size_t>(points - 1, 1)), 3);
    const double threshold =
        falling[static_cast<std::size_t>(depth * static_cast<double>(falling.size() - 1))];
    if (curve.empty() || threshold > curve.back().threshold) {
      curve.push_back({threshold, events.score(firings_at(threshold, levels, series))});
    }
  }
  return curve;
}

}  // namespace prodrome
