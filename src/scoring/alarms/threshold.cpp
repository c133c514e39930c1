#include "scoring/alarms/rules.hpp"

namespace prodrome {
namespace {

class Threshold final : public AlarmRule {
 public:
  void declare(Options& options) override {
    options.add("threshold", threshold_, "The lowest score that fires.");
  }

  [[nodiscard]] std::unique_ptr<Trigger> start(ScoreTiming /*timing*/) const override {
    return trigger_from([this](const Score& score) { return score.value >= threshold_; });
  }

 private:
  double threshold_ = 0.5;
};

}  // namespace

std::unique_ptr<AlarmRule> make_threshold() { return std::make_unique<Threshold>(); }

}  // namespace prodrome
