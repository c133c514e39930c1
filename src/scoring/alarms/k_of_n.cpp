#include <deque>
#include <functional>
#include <vector>

#include "scoring/alarms/rules.hpp"

namespace prodrome {
namespace {

class KOfN final : public RuleWithMemory {
 public:
  void declare(Options& options) override {
    options.add("k", k_, "How many scores must be positive.").at_least(1);
    options.add("n", n_, "Among how many of the latest.").at_least(1).at_most(100'000);
    options.add("threshold", threshold_, "The lowest score that is positive.");
    RuleWithMemory::declare(options);
    options.check([this] {
      if (k_ > n_) throw UsageError("k", "it is above n, so the rule never fires", "Lower it.");
    });
  }

  [[nodiscard]] double threshold() const override { return threshold_; }
  [[nodiscard]] double memory_s(ScoreTiming timing) const override {
    return (n_ - 1) * timing.step_s;
  }

 private:
  /// At least k scores reach the threshold just if the k-th largest does.
  [[nodiscard]] std::unique_ptr<Trigger> make_trigger(ScoreTiming timing) const override {
    return restarting(timing, [this, latest = std::deque<double>(),
                               falling = std::vector<double>()](const Score& score) mutable {
      const auto place = [&](double value) {
        return std::lower_bound(falling.begin(), falling.end(), value, std::greater());
      };
      latest.push_back(score.value);
      falling.insert(place(score.value), score.value);
      if (std::ssize(latest) > n_) {
        falling.erase(place(latest.front()));
        latest.pop_front();
      }
      if (std::ssize(falling) < k_) return kNoLevel;
      return falling[k_ - 1];
    });
  }

  int k_ = 8;
  int n_ = 10;
  double threshold_ = 0.5;
};

}  // namespace

std::unique_ptr<AlarmRule> make_k_of_n() { return std::make_unique<KOfN>(); }

}  // namespace prodrome
