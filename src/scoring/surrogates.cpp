#include "scoring/surrogates.hpp"

#include <algorithm>
#include <cmath>

namespace prodrome {
namespace {

/// Firings on the circle of tested time.
class Circle {
 public:
  Circle(const TimeSet& tested, std::span<const double> firings_s, const ScoringOptions& options)
      : length_s_(tested.total_s()),
        sph_s_(options.sph.seconds),
        horizon_s_(sph_s_ + options.sop.seconds) {
    std::vector<double> inside_s(firings_s.begin(), firings_s.end());
    std::erase_if(inside_s, [&](double time_s) { return !tested.contains(time_s); });
    const std::vector<double> once_s = tested.elapsed_at(inside_s);
    // Twice round, so that a walk from any point need not wrap.
    for (const double lap_s : {0.0, length_s_}) {
      for (const double position_s : once_s) firings_s_.push_back(lap_s + position_s);
    }
  }

  [[nodiscard]] double length_s() const { return length_s_; }

  /// Sensitivity less time in warning, for onsets at these intervals after one at `start_s`.
  [[nodiscard]] double gain(double start_s, const std::vector<double>& intervals_s) const {
    double predicted = 0;
    double warning_s = 0;
    for (const double interval_s : intervals_s) {
      const double onset_s = start_s + interval_s;
      for (auto alarm = after(start_s);
           alarm != firings_s_.end() && *alarm <= onset_s + kTimeTolerance;
           alarm = after(*alarm + horizon_s_)) {
        const double ahead_s = onset_s - *alarm;
        warning_s += std::min(ahead_s, horizon_s_);
        if (ahead_s >= sph_s_ - kTimeTolerance && ahead_s <= horizon_s_ + kTimeTolerance)
          ++predicted;
      }
      start_s = onset_s;
    }
    return predicted / static_cast<double>(intervals_s.size()) - warning_s / length_s_;
  }

 private:
  [[nodiscard]] std::vector<double>::const_iterator after(double position_s) const {
    return std::upper_bound(firings_s_.begin(), firings_s_.end(), position_s + kTimeTolerance);
  }

  double length_s_;
  double sph_s_;
  double horizon_s_;
  std::vector<double> firings_s_;
};

}  // namespace

std::optional<double> surrogate_p(const EventScorer& events, std::span<const double> firings_s,
                                  const ScoringOptions& options, Random random) {
  const std::vector<double> onsets_s =
      events.outside_clusters().elapsed_at(events.scorable_onsets());
  const Circle circle(events.outside_clusters(), firings_s, options);
  if (onsets_s.empty() || circle.length_s() <= 0 || options.surrogates == 0) return std::nullopt;
  std::vector<double> intervals_s;
  for (std::size_t i = 1; i < onsets_s.size(); ++i)
    intervals_s.push_back(onsets_s[i] - onsets_s[i - 1]);
  intervals_s.push_back(circle.length_s() + onsets_s.front() - onsets_s.back());

  const double real = circle.gain(onsets_s.front(), intervals_s);
  double as_good = 0;
  for (int i = 0; i < options.surrogates; ++i) {
    random.shuffle(intervals_s);
    if (circle.gain(random.uniform(0, circle.length_s()), intervals_s) >= real - 1e-12) ++as_good;
  }
  return (1 + as_good) / (1 + options.surrogates);
}

}  // namespace prodrome
