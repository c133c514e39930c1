#include <cmath>

#include "scoring/alarms/rules.hpp"

namespace prodrome {
namespace {

/// The score is a level plus noise of variance 1, and the level's slope is a Wiener process whose
/// variance grows by `q` in each step. Both are known to start at zero.
struct LevelFilter {
  double q = 0;
  double level = 0;
  double slope = 0;
  /// The covariance of their errors.
  double p11 = 0;
  double p12 = 0;
  double p22 = 0;

  double operator()(const Score& score) {
    level += slope;
    p11 += 2 * p12 + p22 + q / 3;
    p12 += p22 + q / 2;
    p22 += q;

    const double level_gain = p11 / (p11 + 1);
    const double slope_gain = p12 / (p11 + 1);
    const double surprise = score.value - level;
    level += level_gain * surprise;
    slope += slope_gain * surprise;
    p22 -= slope_gain * p12;
    p12 *= 1 - level_gain;
    p11 *= 1 - level_gain;
    return level;
  }
};

class Kalman final : public RuleWithMemory {
 public:
  void declare(Options& options) override {
    options
        .add("noise_ratio", noise_ratio_,
             "The variance that the slope gains in one step, over that of a score's noise. The "
             "filter follows a change in about noise_ratio^(-1/4) steps.")
        .above(0)
        .at_most(1e6);
    options.add("threshold", threshold_, "The level that the filtered score must reach.");
    RuleWithMemory::declare(options);
  }

  [[nodiscard]] double threshold() const override { return threshold_; }
  /// It never forgets, but has settled by then.
  [[nodiscard]] double memory_s(ScoreTiming timing) const override {
    return 3 * std::pow(noise_ratio_, -0.25) * timing.step_s;
  }

 private:
  [[nodiscard]] std::unique_ptr<Trigger> make_trigger(ScoreTiming timing) const override {
    return restarting(timing, LevelFilter{noise_ratio_});
  }

  double noise_ratio_ = 1e-6;
  double threshold_ = 0.5;
};

}  // namespace

std::unique_ptr<AlarmRule> make_kalman() { return std::make_unique<Kalman>(); }

}  // namespace prodrome
