#include "scoring/chance/candidates.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace prodrome {
namespace {

/// The share of a candidate's SOP that scores must cover.
constexpr double kCoverage = 0.9;
/// On a fine grid of scores, so many candidates to an SOP are enough.
constexpr double kCandidatesPerSop = 60;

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

}  // namespace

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

}  // namespace prodrome
