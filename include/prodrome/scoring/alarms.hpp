#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "prodrome/core/catalog.hpp"
#include "prodrome/validation/labels.hpp"

namespace prodrome {

/// One window's score, dated by the window's end.
struct Score {
  double time_s = 0;
  double value = 0;
  bool is_artifact = false;
  /// The fold that gave it, or 0 where there are none.
  int fold = 0;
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
  /// Takes the next score, which is later than every one before it, and returns what the rule
  /// compares with its threshold: minus infinity where it cannot fire.
  virtual double level(const Score& score) = 0;
  /// In place of `level`.
  bool fires(const Score& score) { return level(score) >= threshold_; }

 private:
  friend class AlarmRule;
  double threshold_ = 0;
};

/// The scores on which a rule's values are fitted.
enum class FitOn : std::uint8_t { inner_folds, test };

/// A way to turn scores into firings, as configured under `alarms`. Each has a key `threshold`,
/// which its levels do not depend on.
class AlarmRule : public Component {
 public:
  static const Catalog<AlarmRule>& catalog();

  std::optional<double> target_false_alarms_per_hour;
  FitOn fit_on = FitOn::inner_folds;

  void declare(Options& options) override;

  [[nodiscard]] virtual double threshold() const = 0;
  /// The rule must outlive the trigger.
  [[nodiscard]] std::unique_ptr<Trigger> start(ScoreTiming timing) const;
  /// The trigger of a second, more urgent alarm, or nullptr if the rule has none.
  [[nodiscard]] virtual std::unique_ptr<Trigger> start_level_2(ScoreTiming /*timing*/) const {
    return nullptr;
  }

  /// Whether it has values that are still to be fitted.
  [[nodiscard]] virtual bool needs_fitting() const {
    return target_false_alarms_per_hour.has_value();
  }
  [[nodiscard]] bool needs_inner_scores() const {
    return needs_fitting() && fit_on == FitOn::inner_folds;
  }
  /// New values for those of its keys that it fits by a formula of its own.
  [[nodiscard]] virtual Json fit_constants(std::span<const Score> /*scores*/,
                                           std::span<const Label> /*labels*/) const {
    return Json::object();
  }
  /// The same with all that is known of the scores' windows. This is the one that is called.
  [[nodiscard]] virtual Json fit_constants_on(std::span<const Score> scores,
                                              const LabelledWindows& windows) const {
    return fit_constants(scores, windows.labels);
  }
  /// For how long a score still bears on its level.
  [[nodiscard]] virtual double memory_s(ScoreTiming /*timing*/) const { return 0; }

 private:
  [[nodiscard]] virtual std::unique_ptr<Trigger> make_trigger(ScoreTiming timing) const = 0;
};

// In these, a rule starts afresh after each of the ascending `joins_s`.

/// The rule's level at each score.
std::vector<double> rule_levels(const AlarmRule& rule, std::span<const Score> scores,
                                ScoreTiming timing, std::span<const double> joins_s = {});
/// The times at which the rule fires its second alarm, which it must have.
std::vector<double> find_level_2_firings(const AlarmRule& rule, std::span<const Score> scores,
                                         ScoreTiming timing, std::span<const double> joins_s = {});

/// The times of the scores whose level reaches `threshold`.
std::vector<double> firings_at(double threshold, std::span<const double> levels,
                               std::span<const Score> scores);

}  // namespace prodrome
