#include "scoring/alarms/rules.hpp"

namespace prodrome {
namespace {

class RelativeRisk final : public AlarmRule {
 public:
  void declare(Options& options) override {
    options.add("threshold", threshold_, "The lowest multiple of the mean score that fires.")
        .at_least(0);
    AlarmRule::declare(options);
  }

  [[nodiscard]] double threshold() const override { return threshold_; }

 private:
  [[nodiscard]] std::unique_ptr<Trigger> make_trigger(ScoreTiming /*timing*/) const override {
    return trigger_from([sum = 0.0, count = 0.0](const Score& score) mutable {
      sum += score.value;
      ++count;
      return sum > 0 ? score.value * count / sum + kLevelTolerance : kNoLevel;
    });
  }

  double threshold_ = 1;
};

}  // namespace

std::unique_ptr<AlarmRule> make_relative_risk() { return std::make_unique<RelativeRisk>(); }

}  // namespace prodrome
