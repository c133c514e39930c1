#include "prodrome/scoring/alarms.hpp"

#include "scoring/alarms/rules.hpp"

namespace prodrome {

const Catalog<AlarmRule>& AlarmRule::catalog() {
  static const Catalog<AlarmRule> entries = {
      {"firing_power",
       "Fires when (scores of at least `cut` in the last `span`) × step / `span` reaches "
       "`threshold`. Time without scores counts as negative.",
       make_firing_power},
      {"sustained",
       "Sums the last `sum_windows` values, smooths the sum with a causal Hamming low-pass, and "
       "fires after `consecutive` results in a row that reach `threshold`, if enough of those "
       "windows are free of artifacts.",
       make_sustained},
      {"threshold", "Fires at every score that reaches `threshold`.", make_threshold},
  };
  return entries;
}

std::vector<double> find_firings(const AlarmRule& rule, std::span<const Score> scores,
                                 ScoreTiming timing, std::span<const double> joins_s) {
  std::vector<double> firings_s;
  std::unique_ptr<Trigger> trigger = rule.start(timing);
  for (const Score& score : scores) {
    for (; !joins_s.empty() && joins_s.front() < score.time_s; joins_s = joins_s.subspan(1)) {
      trigger = rule.start(timing);
    }
    if (trigger->fires(score)) firings_s.push_back(score.time_s);
  }
  return firings_s;
}

}  // namespace prodrome
