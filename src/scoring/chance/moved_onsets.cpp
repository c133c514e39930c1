#include "scoring/chance/moved_onsets.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace prodrome {
namespace {

constexpr double kDayS = hours(24).seconds;
/// The share of a candidate's SOP that scores must cover.
constexpr double kCoverage = 0.9;
/// On a fine grid of scores, so many candidates to an SOP are enough.
constexpr double kCandidatesPerSop = 60;
constexpr double kRecencyFactor = 1.25;

struct Candidate {
  double time_s = 0;
  /// Since the last seizure ended.
  double since_s = 0;
  std::size_t part = 0;
  bool is_real = false;
};

/// The last cluster that began before `time_s`, unless a join lies between them.
const Cluster* cluster_before(const std::vector<Cluster>& clusters, double time_s) {
  const auto next = std::ranges::lower_bound(clusters, time_s, {}, &Cluster::onset_s);
  return next != clusters.begin() && time_s <= (next - 1)->part.end_s ? &*(next - 1) : nullptr;
}

/// How long after a score each onset's last chance of an alarm comes. On a coarse grid that decides
/// how many scores can predict it, so the candidates take these in turn.
std::vector<double> phases_of(const std::vector<double>& onsets_s, std::span<const Score> scores,
                              double step_s, double sph_s) {
  std::vector<double> phases_s;
  for (const double onset_s : onsets_s) {
    const double latest_s = onset_s - sph_s + kTimeTolerance;
    const auto last = std::ranges::upper_bound(scores, latest_s, {}, &Score::time_s) - 1;
    phases_s.push_back(std::fmod(latest_s - last->time_s, step_s) - kTimeTolerance);
  }
  return phases_s;
}

std::vector<Candidate> find_candidates(const Subject& subject, const std::vector<Cluster>& clusters,
                                       std::span<const Score> scores, double step_s,
                                       const EventScorer& events, const ScoringOptions& options) {
  const double sph_s = options.sph.seconds;
  const double sop_s = options.sop.seconds;
  const std::vector<double>& onsets_s = events.scorable_onsets();
  const std::vector<double> phases_s = phases_of(onsets_s, scores, step_s, sph_s);
  const double spacing_s = step_s * std::max(1.0, std::floor(sop_s / kCandidatesPerSop / step_s));

  const auto could_lead = [&](double time_s, double last_score_s) {
    const Cluster* last = cluster_before(clusters, time_s);
    if (last == nullptr) return true;
    const bool from_end = options.clustering.lead_gap_from == LeadGapFrom::previous_end;
    const double gap_s = time_s - (from_end ? last->last_end_s : last->onset_s);
    return gap_s >= options.clustering.lead_gap.seconds - kTimeTolerance &&
           last_score_s > last->end_s + kTimeTolerance;
  };
  const auto is_covered = [&](double time_s) {
    const TimeSet& covered = events.covered();
    return covered.before_s(time_s - sph_s) - covered.before_s(time_s - sph_s - sop_s) >=
           kCoverage * sop_s - kTimeTolerance;
  };
  const auto gives_way_to_real = [&](double time_s) {
    const auto next = std::ranges::lower_bound(onsets_s, time_s);
    return next != onsets_s.end() && *next - time_s < spacing_s / 2;
  };

  std::vector<Candidate> candidates;
  const auto add = [&](double time_s, bool is_real) {
    const Cluster* last = cluster_before(clusters, time_s);
    candidates.push_back(
        {time_s,
         last != nullptr ? time_s - last->last_end_s : std::numeric_limits<double>::infinity(),
         subject.part_at(time_s), is_real});
  };
  for (const double onset_s : onsets_s) add(onset_s, true);
  double next_s = scores.front().time_s;
  std::size_t turn = 0;
  for (const Score& score : scores) {
    if (score.time_s < next_s) continue;
    next_s = score.time_s + spacing_s - step_s / 2;
    const double time_s = score.time_s + sph_s + phases_s[turn++ % phases_s.size()];
    if (could_lead(time_s, score.time_s) && is_covered(time_s) && !gives_way_to_real(time_s) &&
        subject.part_at(time_s) == subject.part_at(score.time_s))
      add(time_s, false);
  }
  std::ranges::sort(candidates, {}, &Candidate::time_s);
  return candidates;
}

/// Which times a clock and a seizure diary cannot tell apart. A longer record has more candidates,
/// and so allows a closer match.
class Likeness {
 public:
  Likeness(double span_s, double step_s)
      : clock_s_(span_s > 14 * kDayS || step_s >= minutes(30).seconds ? minutes(30).seconds
                                                                      : hours(1).seconds),
        long_ago_s_(std::max(hours(8).seconds, span_s / 5)) {}

  [[nodiscard]] bool holds(Move move, const Candidate& a, const Candidate& b) const {
    return (move == kSameClock || same_recency(a, b)) && (move == kSameRecency || same_clock(a, b));
  }

 private:
  [[nodiscard]] bool same_clock(const Candidate& a, const Candidate& b) const {
    const double days = (a.time_s - b.time_s) / kDayS;
    return std::abs(days - std::rint(days)) * kDayS <= clock_s_ + kTimeTolerance;
  }
  [[nodiscard]] bool same_recency(const Candidate& a, const Candidate& b) const {
    const double one_s = std::min(a.since_s, long_ago_s_);
    const double other_s = std::min(b.since_s, long_ago_s_);
    return one_s <= kRecencyFactor * other_s && other_s <= kRecencyFactor * one_s;
  }

  double clock_s_;
  double long_ago_s_;
};

/// Every onset of one part takes the same steps round that part's circle of candidates.
std::vector<std::uint32_t> move_together(const std::vector<Candidate>& candidates,
                                         std::uint32_t own, int draws, const Random& random) {
  const std::size_t part = candidates[own].part;
  const auto begin = std::ranges::lower_bound(candidates, part, {}, &Candidate::part);
  const auto first = static_cast<std::size_t>(begin - candidates.begin());
  const auto count = static_cast<std::size_t>(
      std::ranges::upper_bound(candidates, part, {}, &Candidate::part) - begin);
  Random steps = random.fork(part);
  std::vector<std::uint32_t> places = {own};
  for (int draw = 0; draw < draws; ++draw) {
    places.push_back(
        static_cast<std::uint32_t>(first + (own - first + steps.below(count)) % count));
  }
  return places;
}

std::vector<std::uint32_t> move_alone(const std::vector<Candidate>& candidates, std::uint32_t own,
                                      Move move, const Likeness& likeness, int draws,
                                      Random random) {
  std::vector<std::uint32_t> alike;
  for (std::uint32_t other = 0; other < candidates.size(); ++other) {
    if (likeness.holds(move, candidates[own], candidates[other])) alike.push_back(other);
  }
  std::vector<std::uint32_t> places = {own};
  for (int draw = 0; draw < draws; ++draw) places.push_back(alike[random.below(alike.size())]);
  return places;
}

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

}  // namespace

MovedOnsets::MovedOnsets(const Subject& subject, const std::vector<Cluster>& clusters,
                         std::span<const Score> scores, double step_s, const EventScorer& events,
                         const ScoringOptions& options, Random random)
    : sph_s_(options.sph.seconds), untested_(why_no_test(subject, events, options)) {
  if (untested_) return;
  if (!subject.joins_s.empty())
    untested_ = "the recordings' spacing is unknown, so there is no clock or diary to match";
  const std::vector<Candidate> candidates =
      find_candidates(subject, clusters, scores, step_s, events, options);
  const Likeness likeness(candidates.back().time_s - candidates.front().time_s, step_s);
  for (std::uint32_t own = 0; own < candidates.size(); ++own) {
    candidates_s_.push_back(candidates[own].time_s);
    if (!candidates[own].is_real) continue;
    places_[kTogether].push_back(
        move_together(candidates, own, options.surrogates, random.fork("together")));
    if (untested_) continue;
    for (const Move move : {kSameClock, kSameRecency, kSameBoth}) {
      // By the onset's time, so that settings with other leads still share their draws.
      const Random stream = random.fork(move).fork(std::llround(candidates[own].time_s * 1000));
      places_[move].push_back(
          move_alone(candidates, own, move, likeness, options.surrogates, stream));
    }
  }
}

Trial MovedOnsets::test(std::span<const Alarm> alarms) const {
  std::vector<std::uint8_t> is_predicted(candidates_s_.size());
  const auto place_of = [&](double time_s) {
    return is_predicted.begin() +
           (std::ranges::lower_bound(candidates_s_, time_s) - candidates_s_.begin());
  };
  for (const Alarm& alarm : alarms) {
    const auto first = place_of(alarm.time_s + sph_s_ - kTimeTolerance);
    std::fill(first, std::max(first, place_of(alarm.warns_until_s + kTimeTolerance)), 1);
  }
  Trial trial;
  for (std::size_t move = 0; move < kMoves; ++move) {
    Excess& counts = trial[move];
    for (const std::vector<std::uint32_t>& places : places_[move]) {
      counts.resize(places.size());
      for (std::size_t i = 0; i < places.size(); ++i) counts[i] += is_predicted[places[i]];
    }
    const std::int64_t total = std::reduce(counts.begin(), counts.end());
    for (std::int64_t& count : counts) count = count * std::ssize(counts) - total;
  }
  return trial;
}

}  // namespace prodrome
