#include "scoring/chance/moved_onsets.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "prodrome/formats/time_text.hpp"
#include "scoring/chance/baseline_columns.hpp"
#include "scoring/chance/matching.hpp"

namespace prodrome {
namespace {

std::optional<std::string> why_no_test(const Subject& subject, const EventScorer& events,
                                       const ScoringOptions& options) {
  if (options.surrogates == 0) return "scoring.surrogates is 0";
  if (std::ranges::any_of(subject.recordings, [](const Recording& recording) {
        return recording.clip != ClipClass::none;
      }))
    return "clips have no real onsets to move";
  if (events.scorable_onsets().empty()) return "no lead seizure could be scored";
  return std::nullopt;
}

/// `explained` is taken off the counts, unless it is empty.
Excess excess_of(const std::vector<OnsetDraws>& onsets, std::span<const std::uint8_t> is_predicted,
                 const std::vector<double>& explained = {}) {
  Excess counts(onsets.front().size());
  for (const OnsetDraws& places : onsets) {
    for (std::size_t i = 0; i < places.size(); ++i) counts[i] += is_predicted[places[i]];
  }
  for (std::int64_t& count : counts) count *= kPerOnset;
  for (std::size_t i = 0; i < explained.size(); ++i)
    counts[i] -= std::llround(explained[i] * kPerOnset);
  const std::int64_t mean = std::reduce(counts.begin(), counts.end()) / std::ssize(counts);
  for (std::int64_t& count : counts) count -= mean;
  return counts;
}

}  // namespace

MovedOnsets::MovedOnsets(const SubjectScores& scored, std::span<const Score> scores,
                         const std::vector<Cluster>& clusters, const EventScorer& events,
                         std::span<const ContextStates> context, const ScoringOptions& options,
                         const Random& random)
    : sph_s_(options.sph.seconds), untested_(why_no_test(scored.subject, events, options)) {
  if (untested_) return;
  const double step_s = scored.timing.step_s;
  const int draws = options.surrogates;
  const std::vector<Candidate> candidates =
      find_candidates(scored.subject, clusters, scores, step_s, events, options);
  candidates_s_.resize(candidates.size());
  std::ranges::transform(candidates, candidates_s_.begin(), &Candidate::time_s);
  moves_[{Move::together}] = move_together(candidates, draws, random.fork("together"));

  if (scored.subject.joins_s.empty()) {
    const auto add = [&](Move move, Match match) {
      moves_[{move}] = move_matched(candidates, match, step_s, draws,
                                    random.fork(static_cast<std::uint64_t>(move)));
    };
    add(Move::same_clock, {kSecondsPerDay});
    add(Move::same_recency, {std::nullopt, true});
    add(Move::same_both, {kSecondsPerDay, true});
    baseline_.emplace(scored.subject, candidates, context, draws, random.fork("baseline"));
    confounders_ = {
        {"time_of_day"}, {"time_since_seizure"}, {"recent_seizures"}, {"time_since_start"}};
    if (is_long_record(candidates)) {
      // The baseline's weekdays need to know when midnight is, and this test does not.
      add(Move::same_time_of_week, {7 * kSecondsPerDay});
      confounders_.insert(confounders_.end(), {{"weekday"}, {"multi_day_cycle"}});
    }
  } else {
    untested_ = "the recordings' spacing is unknown, so there is no clock or diary to match";
  }
  for (const ContextStates& column : context) {
    std::vector<std::size_t> states(candidates.size());
    std::ranges::transform(candidates_s_, states.begin(),
                           [&](double time_s) { return column.before_onset(time_s); });
    moves_[{Move::same_context, column.column()}] =
        move_within_states(candidates, states, draws, random.fork("context").fork(column.column()));
    if (column.speaks_of(events.covered()))
      confounders_.push_back({column.column(), true, column.is_sleep()});
  }
  for (Confounder& confounder : confounders_) confounder.subjects = 1;
}

Trial MovedOnsets::test(std::span<const Alarm> alarms) const {
  std::vector<std::uint8_t> is_predicted(candidates_s_.size());
  const auto place_of = [&](double time_s) {
    return is_predicted.begin() +
           (std::ranges::lower_bound(candidates_s_, time_s) - candidates_s_.begin());
  };
  for (const Alarm& alarm : alarms) {
    // No alarm is raised at a real onset, so none may predict a moved onset of its own time.
    const auto first = place_of(alarm.time_s + std::max(sph_s_ - kTimeTolerance, kTimeTolerance));
    std::fill(first, std::max(first, place_of(alarm.warns_until_s + kTimeTolerance)), 1);
  }
  Trial trial;
  for (const auto& [name, onsets] : moves_) trial[name] = {excess_of(onsets, is_predicted)};
  if (baseline_) {
    trial[{Move::by_risk}] = {
        excess_of(baseline_->onsets(), is_predicted, baseline_->explained(is_predicted))};
  }
  return trial;
}

}  // namespace prodrome
