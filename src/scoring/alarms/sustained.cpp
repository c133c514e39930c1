// Ben Messaoud and Chavez 2021, arXiv:2106.04510.

#include <algorithm>
#include <cmath>
#include <deque>

#include <numbers>
#include <numeric>

#include "scoring/alarms/rules.hpp"

namespace prodrome {
namespace {

enum class Value { contrast, probability, label };

struct Settings {
  Value value = Value::contrast;
  int sum_windows = 11;
  int filter_order = 20;
  double filter_cutoff = 0.03;
  int consecutive = 7;
  double threshold = 6.31;
  double min_good = 0.5;
};

/// A Hamming-windowed sinc with a gain of one at 0 Hz, as SciPy's firwin.
std::vector<double> low_pass(int order, double cutoff) {
  if (order == 0) return {1};
  std::vector<double> taps;
  for (int i = 0; i <= order; ++i) {
    const double x = std::numbers::pi * cutoff * (i - order / 2.0);
    const double window = 0.54 - 0.46 * std::cos(2 * std::numbers::pi * i / order);
    taps.push_back(window * (2 * i == order ? 1 : std::sin(x) / x));
  }
  const double gain = std::accumulate(taps.begin(), taps.end(), 0.0);
  for (double& tap : taps) tap /= gain;
  return taps;
}

/// Adds `value` at the front, and keeps the latest `count`.
void remember(std::deque<double>& latest, double value, std::size_t count) {
  latest.push_front(value);
  if (latest.size() > count) latest.pop_back();
}

/// Values before the first count as zero.
class SustainedLevel {
 public:
  explicit SustainedLevel(const Settings& settings)
      : settings_(settings), taps_(low_pass(settings.filter_order, settings.filter_cutoff)) {}

  /// All of a row of results reach the threshold just if the least does.
  double operator()(const Score& score) {
    remember(values_, value_of(score.value), settings_.sum_windows);
    remember(sums_, sum(values_), taps_.size());
    remember(results_, std::inner_product(sums_.begin(), sums_.end(), taps_.begin(), 0.0),
             settings_.consecutive);
    remember(good_, score.is_artifact ? 0 : 1, settings_.consecutive);
    if (std::ssize(results_) < settings_.consecutive ||
        sum(good_) < settings_.min_good * settings_.consecutive - kLevelTolerance) {
      return kNoLevel;
    }
    return *std::min_element(results_.begin(), results_.end()) + kLevelTolerance;
  }

 private:
  static double sum(const std::deque<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
  }

  [[nodiscard]] double value_of(double p) const {
    if (settings_.value == Value::label) return p >= 0.5 ? 1 : 0;
    return settings_.value == Value::contrast ? 2 * p - 1 : p;
  }

  Settings settings_;
  std::vector<double> taps_;
  std::deque<double> values_;
  std::deque<double> sums_;
  std::deque<double> results_;
  std::deque<double> good_;
};

class Sustained final : public RuleWithMemory {
 public:
  void declare(Options& options) override {
    Settings& s = settings_;
    options.add_enum("value", s.value, {"contrast", "probability", "label"},
                     "What is summed for a score p: 2p - 1, p, or 1 where p is at least 0.5.");
    options.add("sum_windows", s.sum_windows, "How many values are summed.").at_least(1);
    options.add("filter_order", s.filter_order, "Order of the low-pass; 0 for none.")
        .at_least(0)
        .at_most(10000);
    options
        .add("filter_cutoff", s.filter_cutoff,
             "Its cutoff, as a share of the scores' Nyquist rate.")
        .above(0)
        .below(1);
    options.add("consecutive", s.consecutive, "Results in a row that must reach the threshold.")
        .at_least(1);
    options.add("threshold", s.threshold, "The level that the smoothed sum must reach.");
    options.add("min_good", s.min_good, "The share of those windows that must not be artifacts.")
        .at_least(0)
        .at_most(1);
    RuleWithMemory::declare(options);
  }

  [[nodiscard]] double threshold() const override { return settings_.threshold; }
  [[nodiscard]] double memory_s(ScoreTiming timing) const override {
    return (settings_.sum_windows + settings_.filter_order + settings_.consecutive - 2.0) *
           timing.step_s;
  }

 private:
  [[nodiscard]] std::unique_ptr<Trigger> make_trigger(ScoreTiming timing) const override {
    return restarting(timing, SustainedLevel(settings_));
  }

  Settings settings_;
};

}  // namespace

std::unique_ptr<AlarmRule> make_sustained() { return std::make_unique<Sustained>(); }

}  // namespace prodrome
