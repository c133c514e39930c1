#include "scoring/chance/trial.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace prodrome {
namespace {

// In the order of Move.
constexpr std::array kTestNames = {
    "shift",   "time_of_day", "time_since_seizure", "time_of_day_and_since_seizure", "time_of_week",
    "context", "baseline"};

template <class Merge>
void merge_trials(Trials& all, const Trials& more, Merge merge) {
  if (more.empty()) return;
  const std::size_t runs = all.size();
  while (all.size() < more.size()) all.push_back(runs == 0 ? Trial() : all[all.size() % runs]);
  for (std::size_t r = 0; r < all.size(); ++r) {
    for (const auto& [name, other] : more[r % more.size()]) {
      const auto [found, is_new] = all[r].try_emplace(name, other);
      if (is_new) continue;
      Draws& own = found->second;
      own.subjects = merge(own.subjects, other.subjects);
      const std::size_t shared = std::min(own.excess.size(), other.excess.size());
      for (std::size_t i = 0; i < shared; ++i)
        own.excess[i] = merge(own.excess[i], other.excess[i]);
      own.excess.insert(own.excess.end(), other.excess.data() + shared,
                        other.excess.data() + other.excess.size());
    }
  }
}

void keep_larger(Trials& all, const Trials& more) {
  merge_trials(all, more, [](auto a, auto b) { return std::max(a, b); });
}

double p_value(const Excess& own, const Excess& best) {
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

void remove_trials(Trials& cohort, const Trials& subject) {
  merge_trials(cohort, subject, std::minus());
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

void add_p_values(const Trials& trials, const Trials& guarded, std::size_t run,
                  const Ceiling& ceiling, EventMetrics& metrics) {
  const Trial none;
  const Trial& best = ceiling.trials.empty() ? none : ceiling.trials[run % ceiling.trials.size()];
  const auto seen = static_cast<double>(std::max<std::size_t>(ceiling.settings, 1));
  const auto unseen = static_cast<int>(std::ceil(metrics.settings_tried / seen));
  // A delay hardly changes what the best setting gains by chance, so one ceiling serves both.
  const auto p_of = [&](const TestName& name, const Draws& draws) {
    const auto rival = best.find(name);
    return best_of(p_value(draws.excess, rival == best.end() ? Excess() : rival->second.excess),
                   unseen);
  };
  std::vector<ChanceTest>& tests = metrics.chance_tests.emplace();
  for (const auto& [name, draws] : trials[run]) {
    ChanceTest& test =
        tests.emplace_back(ChanceTest{kTestNames.at(static_cast<std::size_t>(name.move))});
    if (name.move == Move::same_context) test.context = name.context;
    test.p = p_of(name, draws);
    if (!guarded.empty()) test.p_guarded = p_of(name, guarded[run].at(name));
    test.subjects = static_cast<double>(draws.subjects);
    Metric& kind = name.move == Move::together  ? metrics.p_surrogate
                   : name.move == Move::by_risk ? metrics.p_adjusted
                                                : metrics.p_matched;
    kind = std::max(kind, test.p);
    metrics.p_guarded = std::max(metrics.p_guarded, test.p_guarded);
  }
  // The baseline is there wherever the clock and the diary are.
  if (metrics.p_adjusted)
    metrics.p_chance = std::max({metrics.p_surrogate, metrics.p_matched, metrics.p_adjusted});
}

bool fails_guard(const EventMetrics& metrics) {
  // A p near the level can cross it by chance, and only a seizure that is lost speaks of detection.
  if (metrics.predicted_with_guard.value_or(0) >= metrics.predicted) return false;
  const auto fails = [](Metric plain, Metric delayed) {
    return plain.value_or(1) < kChanceLevel && delayed.value_or(0) >= kChanceLevel;
  };
  return fails(metrics.p_chance, metrics.p_guarded) ||
         (metrics.p_surrogate && metrics.chance_tests &&
          fails(metrics.p_surrogate, metrics.chance_tests->front().p_guarded));
}

}  // namespace prodrome
