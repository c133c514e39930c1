#pragma once

#include <memory>
#include <span>
#include <vector>

#include "prodrome/core/catalog.hpp"

namespace prodrome {

/// One window's score, dated by the window's end.
struct Score {
  double time_s = 0;
  double value = 0;
  bool is_artifact = false;
};

/// How the scored windows lie on the timeline.
struct ScoreTiming {
  double step_s = 0;
  double window_s = 0;
};

/// An alarm rule at work. It is given one score at a time, so it cannot see the future.
class Trigger {
 public:
  virtual ~Trigger() = default;
  /// Whether the rule fires at this score, which is later than every one before it.
  virtual bool fires(const Score& score) = 0;
};

/// A way to turn scores into firings, as configured under `alarms`.
class AlarmRule : public Component {
 public:
  static const Catalog<AlarmRule>& catalog();

  /// The rule must outlive the trigger.
  [[nodiscard]] virtual std::unique_ptr<Trigger> start(ScoreTiming timing) const = 0;
};

/// The times at which the rule fires. It starts afresh after each of the ascending `joins_s`.
std::vector<double> find_firings(const AlarmRule& rule, std::span<const Score> scores,
                                 ScoreTiming timing, std::span<const double> joins_s = {});

}  // namespace prodrome
