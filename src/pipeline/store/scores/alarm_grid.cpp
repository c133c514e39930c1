#include "pipeline/store/scores/alarm_grid.hpp"

#include <algorithm>
#include <cmath>

#include "prodrome/core/duration.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {

const Interval* span_holding(const TimeSet& scored, double time_s) {
  const std::vector<Interval>& spans = scored.intervals();
  const auto span = std::ranges::lower_bound(spans, time_s - kTimeTolerance, {}, &Interval::end_s);
  return span != spans.end() && span->start_s <= time_s + kTimeTolerance ? &*span : nullptr;
}

double step_for_alarms(const TimeSet& scored, const std::vector<double>& alarms_s,
                       double longest_s) {
  constexpr double kMostScores = 500'000;
  double fitting_s = longest_s;
  for (const Interval& span : scored.intervals()) fitting_s = std::min(fitting_s, span.length_s());
  for (const double time_s : alarms_s)
    fitting_s = std::min(fitting_s, time_s - span_holding(scored, time_s)->start_s);
  const double shortest_s = std::ceil(scored.total_s() / kMostScores);
  return std::min(longest_s, std::max(to_microsecond(fitting_s), shortest_s));
}

std::vector<Score> scores_for_alarms(const TimeSet& scored, const std::vector<double>& alarms_s,
                                     double step_s) {
  // Two scores must stay apart when their times are rounded to microseconds.
  constexpr double kApartS = 3 * kTimeTolerance;
  std::vector<Score> scores;
  auto alarm = alarms_s.begin();
  const auto reach = [&](double time_s) {
    for (; alarm != alarms_s.end() && *alarm <= time_s + kApartS; ++alarm)
      scores.push_back({*alarm, 1});
    if (scores.empty() || scores.back().time_s < time_s - kApartS) scores.push_back({time_s, 0});
  };
  for (const Interval& span : scored.intervals()) {
    const auto steps = static_cast<std::size_t>(std::ceil((span.length_s() - kApartS) / step_s));
    for (std::size_t k = 1; k < steps; ++k) reach(span.start_s + static_cast<double>(k) * step_s);
    reach(span.end_s);
  }
  return scores;
}

}  // namespace prodrome
