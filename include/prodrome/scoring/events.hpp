#pragma once

#include <limits>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "prodrome/scoring/alarms.hpp"
#include "prodrome/validation/forecasts.hpp"

namespace prodrome {

enum class ScoringMode : std::uint8_t { events, per_window };

/// How the scores of a competition's clip become one.
enum class ClipScore : std::uint8_t { mean, median, max };

/// The `scoring` section of a config.
struct ScoringOptions {
  Duration sph = minutes(5);
  Duration sop = minutes(30);
  ClusterOptions clustering;
  std::optional<Duration> step;
  int settings_tried = 1;
  bool tuned_on_test = false;
  ScoringMode mode = ScoringMode::events;
  double window_threshold = 0.5;
  int surrogates = 999;
  /// The subjects on whose data the config's values were chosen.
  std::vector<std::string> tuned_on;
  bool retrigger = false;
  ClipScore clip_score = ClipScore::mean;
  /// If it is not given, it follows from where the scores come from.
  std::optional<Duration> guard;
  std::map<std::string, Duration> sop_by_subject;
  /// Whether every firing is an alarm, even during another's silence. It is no key of a config: it
  /// holds for a table of alarms that another tool has raised.
  bool takes_every_firing = false;
  bool count_lead_gap = false;
  double low_risk_share = 0.5;
  double high_risk_share = 0.15;

  void declare(Options& options);
  [[nodiscard]] Horizon horizon() const { return {sph, sop}; }
  /// Whether the time in which no lead seizure can begin is left out of the alarms' figures.
  [[nodiscard]] bool skips_lead_gap() const { return retrigger && !count_lead_gap; }
};

/// `options` as they apply to one subject: with the subject's own SOP, and with the rule's memory
/// as the postictal time unless one is given.
ScoringOptions scoring_for(const std::string& subject, const AlarmRule& rule, ScoreTiming timing,
                           ScoringOptions options);

struct Alarm {
  double time_s = 0;
  /// The onset that it predicts. A false alarm has none.
  std::optional<double> onset_s;
  /// Until when it warns, and until when no other is raised.
  double warns_until_s = 0;
  double silent_until_s = 0;
};

/// Turns firings into alarms, one at a time. docs/scoring.md gives the rules.
class AlarmGate {
 public:
  AlarmGate(std::vector<Cluster> clusters, std::vector<double> joins_s,
            const ScoringOptions& options);

  /// The alarm that a firing raises, if it does. Firings come in time order.
  std::optional<Alarm> offer(double time_s);
  /// The last alarm, as far as later firings have extended it under `retrigger`.
  [[nodiscard]] const std::optional<Alarm>& latest() const { return latest_; }

 private:
  std::vector<Cluster> clusters_;
  std::vector<double> joins_s_;
  Horizon horizon_;
  bool retrigger_;
  bool skips_lead_gap_;
  bool takes_every_firing_;
  std::optional<Alarm> latest_;
};

/// What a rule's firings come to on one subject's timeline.
struct EventCounts {
  std::vector<Alarm> alarms;
  /// The lead seizures that had a score in time to be predicted, and the onsets of the others.
  std::size_t lead_seizures = 0;
  std::vector<double> not_scorable_s;
  std::size_t predicted = 0;
  std::size_t false_alarms = 0;

  /// Each of these counts only time that scores cover.
  double covered_s = 0;
  /// Under `retrigger`, only where some score could have warned and a lead seizure could begin.
  double outside_clusters_s = 0;
  double interictal_s = 0;
  /// Interictal time in which a false alarm kept others from being raised.
  double silent_s = 0;
  double warning_s = 0;
  double interictal_warning_s = 0;
};

/// Raises alarms from `firings_s` and scores them.
EventCounts score_events(const Subject& subject, std::span<const Score> scores, double step_s,
                         std::span<const double> firings_s, const ScoringOptions& options);

}  // namespace prodrome
