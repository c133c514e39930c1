#include "scoring/chance/trial.hpp"

#include <algorithm>
#include <cmath>

namespace prodrome {
namespace {

template <class Merge>
void merge_trials(Trials& all, const Trials& more, Merge merge) {
  if (more.empty()) return;
  const std::size_t runs = all.size();
  while (all.size() < more.size()) all.push_back(runs == 0 ? Trial() : all[all.size() % runs]);
  for (std::size_t r = 0; r < all.size(); ++r) {
    for (std::size_t move = 0; move < kMoves; ++move) {
      Excess& own = all[r][move];
      const Excess& other = more[r % more.size()][move];
      const std::size_t shared = std::min(own.size(), other.size());
      for (std::size_t i = 0; i < shared; ++i) own[i] = merge(own[i], other[i]);
      own.insert(own.end(), other.data() + shared, other.data() + other.size());
    }
  }
}

void keep_larger(Trials& all, const Trials& more) {
  merge_trials(all, more, [](std::int64_t a, std::int64_t b) { return std::max(a, b); });
}

Metric p_value(const Excess& own, const Excess& best) {
  if (own.empty()) return std::nullopt;
  double reached = 1;
  for (std::size_t i = 1; i < own.size(); ++i) {
    if (own[i] >= own[0] || (i < best.size() && best[i] >= own[0])) ++reached;
  }
  return reached / static_cast<double>(own.size());
}

}  // namespace

void add_trials(Trials& cohort, const Trials& subject) {
  merge_trials(cohort, subject, std::plus());
}

void Ceiling::include(const Trials& setting) {
  keep_larger(trials, setting);
  ++settings;
}

void Ceiling::include(const Ceiling& other) {
  keep_larger(trials, other.trials);
  settings += other.settings;
}

Ceiling sum_of(const std::vector<Ceiling>& subjects) {
  Ceiling sum;
  for (const Ceiling& subject : subjects) {
    add_trials(sum.trials, subject.trials);
    sum.settings = std::max(sum.settings, subject.settings);
  }
  return sum;
}

void add_p_values(const Trials& trials, std::size_t run, const Ceiling& ceiling,
                  EventMetrics& metrics) {
  const Trial none;
  const Trial& best = ceiling.trials.empty() ? none : ceiling.trials[run % ceiling.trials.size()];
  const auto seen = static_cast<double>(std::max<std::size_t>(ceiling.settings, 1));
  const auto unseen = static_cast<int>(std::ceil(metrics.settings_tried / seen));
  const auto p_of = [&](Move move) -> Metric {
    const Metric p = p_value(trials[run][move], best[move]);
    return p ? Metric(best_of(*p, unseen)) : std::nullopt;
  };
  metrics.p_surrogate = p_of(kTogether);
  metrics.p_matched = std::max({p_of(kSameClock), p_of(kSameRecency), p_of(kSameBoth)});
  if (metrics.p_matched) metrics.p_chance = std::max(metrics.p_surrogate, metrics.p_matched);
}

}  // namespace prodrome
