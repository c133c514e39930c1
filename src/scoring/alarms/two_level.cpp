// Abbaszadeh, Teixeira and Yagoub 2022, Open Biomed. Eng. J. 16, section 3.4.

#include "scoring/alarms/rules.hpp"

namespace prodrome {
namespace {

/// The mean of one class's scores over their maximum, if that is positive.
std::optional<double> mean_over_maximum(std::span<const Score> scores,
                                        std::span<const Label> labels, Label label) {
  double sum = 0;
  double count = 0;
  double maximum = 0;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (labels[i] != label) continue;
    sum += scores[i].value;
    ++count;
    maximum = std::max(maximum, scores[i].value);
  }
  return sum > 0 ? std::optional(sum / count / maximum) : std::nullopt;
}

class TwoLevel final : public RuleWithMemory {
 public:
  void declare(Options& options) override {
    options.add("tau_n", tau_n_, "The mean over the maximum of interictal scores.").above(0);
    options.add("tau_s", tau_s_, "The same of preictal scores.").above(0);
    options.add("p_max", p_max_, "The score that raises level 2 at once.");
    options.add("fit_constants", fit_constants_, "Fit those three, p_max as the highest score.");
    options.add("threshold", threshold_,
                "The score that raises level 1; null for (tau_n + tau_s) / 2.");
    options.add("span", span_, "How long after level 1 the scores are averaged.").above(0);
    RuleWithMemory::declare(options);
  }

  [[nodiscard]] double threshold() const override {
    return threshold_.value_or((tau_n_ + tau_s_) / 2);
  }

  [[nodiscard]] std::unique_ptr<Trigger> start_level_2(ScoreTiming timing) const override {
    struct Span {
      double end_s = 0;
      double sum = 0;
      double count = 0;
    };
    return restarting(timing, [this, is_open = false, span = Span()](const Score& score) mutable {
      bool fires = score.value >= p_max_;
      if (is_open && score.time_s <= span.end_s + kTimeTolerance) {
        span.sum += score.value;
        ++span.count;
      }
      if (is_open && score.time_s >= span.end_s - kTimeTolerance) {
        fires = fires || span.sum > span.count * std::max(tau_n_ / tau_s_, threshold());
        is_open = false;
      }
      if (!is_open && score.value >= threshold()) {
        span = {score.time_s + span_.seconds};
        is_open = true;
      }
      return fires ? -kNoLevel : kNoLevel;
    });
  }

  [[nodiscard]] bool needs_fitting() const override {
    return fit_constants_ || AlarmRule::needs_fitting();
  }

  [[nodiscard]] Json fit_constants(std::span<const Score> scores,
                                   std::span<const Label> labels) const override {
    if (!fit_constants_) return Json::object();
    double highest = scores.front().value;
    for (const Score& score : scores) highest = std::max(highest, score.value);
    return Json::object(
        {{"fit_constants", false},
         {"tau_n", mean_over_maximum(scores, labels, Label::interictal).value_or(tau_n_)},
         {"tau_s", mean_over_maximum(scores, labels, Label::preictal).value_or(tau_s_)},
         {"p_max", highest}});
  }

 private:
  [[nodiscard]] std::unique_ptr<Trigger> make_trigger(ScoreTiming /*timing*/) const override {
    return trigger_from([](const Score& score) { return score.value; });
  }

  double tau_n_ = 0.25;
  double tau_s_ = 0.75;
  double p_max_ = 0.95;
  bool fit_constants_ = false;
  std::optional<double> threshold_;
  Duration span_ = minutes(1);
};

}  // namespace

std::unique_ptr<AlarmRule> make_two_level() { return std::make_unique<TwoLevel>(); }

}  // namespace prodrome
