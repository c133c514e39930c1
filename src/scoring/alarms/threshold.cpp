#include "scoring/alarms/rules.hpp"

namespace prodrome {
namespace {

class Threshold final : public AlarmRule {
 public:
  void declare(Options& options) override {
    options.add("threshold", threshold_, "The lowest score that fires.");
    AlarmRule::declare(options);
  }

  [[nodiscard]] double threshold() const override { return threshold_; }

 private:
  [[nodiscard]] std::unique_ptr<Trigger> make_trigger(ScoreTiming /*timing*/) const override {
    return trigger_from([](const Score& score) { return score.value; });
  }

  double threshold_ = 0.5;
};

}  // namespace

std::unique_ptr<AlarmRule> make_threshold() { return std::make_unique<Threshold>(); }

}  // namespace prodrome
