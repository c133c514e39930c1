// Teixeira et al. 2012, "Output regularization of SVM seizure predictors".

#include <deque>

#include "scoring/alarms/rules.hpp"

namespace prodrome {
namespace {

class FiringPower final : public AlarmRule {
 public:
  void declare(Options& options) override {
    options.add("span", span_, "How far back positive windows count.").at_least(1e-3);
    options.add("cut", cut_, "The lowest score that is positive.");
    options.add("threshold", threshold_, "The share of the span that must be positive.")
        .above(0)
        .at_most(1);
    AlarmRule::declare(options);
    options.add("fit_cut", fit_cut_,
                "Whether a target rate fits `cut` as well as `threshold`. With a fixed cut, no "
                "threshold may reach the target.");
  }

  [[nodiscard]] double threshold() const override { return threshold_; }
  [[nodiscard]] double memory_s(ScoreTiming /*timing*/) const override { return span_.seconds; }

 private:
  [[nodiscard]] std::unique_ptr<Trigger> make_trigger(ScoreTiming timing) const override {
    return trigger_from([this, timing,
                         positives = std::deque<double>()](const Score& score) mutable {
      if (score.value >= cut_) positives.push_back(score.time_s);
      while (!positives.empty() &&
             positives.front() <= score.time_s - span_.seconds + kTimeTolerance) {
        positives.pop_front();
      }
      const double power = static_cast<double>(positives.size()) * timing.step_s / span_.seconds;
      return std::min(power + kLevelTolerance, 1.0);
    });
  }

  Duration span_ = minutes(10);
  double cut_ = 0.5;
  double threshold_ = 0.5;
  bool fit_cut_ = true;
};

}  // namespace

std::unique_ptr<AlarmRule> make_firing_power() { return std::make_unique<FiringPower>(); }

}  // namespace prodrome
