#include "pipeline/commands/stream/live_scorer.hpp"

#include <algorithm>

#include "pipeline/experiment/dated_scores.hpp"
#include "prodrome/core/log.hpp"

namespace prodrome {
namespace {

ScoreTiming timing_of(const LiveModel& model) {
  return {model.config.windows.step.seconds, model.config.windows.length.seconds};
}

}  // namespace

LiveScorer::LiveScorer(const LiveModel& model, const Subject& subject, const StreamOutput& output)
    : model_(model),
      subject_(subject),
      output_(output),
      scoring_(
          scoring_for(subject.name, *model.saved.alarms, timing_of(model), model.config.scoring)) {
  recent_.windows.joins_s = subject.joins_s;
  const AlarmGate gate(find_clusters(subject, scoring_.clustering), subject.joins_s, scoring_);
  levels_.push_back({gate});
  if (model.saved.alarms->start_level_2(timing_of(model))) levels_.push_back({gate});
  start_triggers();
}

void LiveScorer::add(const LiveWindow& window) {
  const FittedModel& fitted = model_.saved.fitted;
  const double time_s = window.time.end_s;
  if (const std::size_t part = subject_.part_at(time_s); std::exchange(part_, part) != part) {
    start_triggers();
  }
  const std::optional<float> value =
      window.is_dropout ? std::nullopt : std::optional(score(window));
  const bool is_artifact = fitted.is_artifact(window.peak);
  for (Level& level : levels_) {
    level.fires = value && level.trigger->fires({time_s, as_written(*value), is_artifact});
  }

  Json line = Json::object({{"type", "window"},
                            {"time", time_s},
                            {"score", value},
                            {"dropout", window.is_dropout},
                            {"artifact", fitted.artifact_limit ? is_artifact : Json()},
                            {"fires", levels_[0].fires}});
  if (levels_.size() > 1) line["fires_level_2"] = levels_[1].fires;
  output_(line);
  ++windows_;
  dropouts_ += window.is_dropout ? 1 : 0;
  raise_alarms(time_s);
}

void LiveScorer::finish() const {
  if (windows_ == 0) {
    log_warning("no stretch of the signal was as long as a window, " +
                format_duration(model_.config.windows.length));
  }
  output_(Json::object({{"type", "end"},
                        {"windows", windows_},
                        {"dropout_windows", dropouts_},
                        {"alarms", alarms_}}));
}

// Always one window to a call: a matrix product rounds differently for another number of rows, and
// the score must not depend on how the samples arrive.
float LiveScorer::score(const LiveWindow& window) {
  const FittedModel& fitted = model_.saved.fitted;
  std::vector<Interval>& times = recent_.windows.windows;
  if (std::cmp_equal(times.size(), fitted.model->sequence_options().length)) {
    times.erase(times.begin());
    std::ranges::copy(rows_.values().subspan(rows_.columns()), rows_.values().begin());
  }
  const std::size_t last = times.size();
  times.push_back(window.time);
  rows_.reshape(times.size(), window.features.size());
  std::ranges::copy(window.features, rows_.row(last).begin());
  recent_.features = rows_.view();
  float value = 0;
  fitted.score(recent_, {&last, 1}, {&value, 1});
  return value;
}

void LiveScorer::start_triggers() {
  const AlarmRule& rule = *model_.saved.alarms;
  levels_[0].trigger = rule.start(timing_of(model_));
  if (levels_.size() > 1) levels_[1].trigger = rule.start_level_2(timing_of(model_));
}

void LiveScorer::raise_alarms(double time_s) {
  for (std::size_t i = 0; i < levels_.size(); ++i) {
    if (!levels_[i].fires) continue;
    const bool is_new = levels_[i].gate.offer(time_s).has_value();
    const std::optional<Alarm>& last = levels_[i].gate.latest();
    const bool extends = scoring_.retrigger && last && last->warns_until_s > time_s;
    if (!is_new && !extends) continue;
    alarms_ += is_new ? 1 : 0;
    output_(Json::object({{"type", is_new ? "alarm" : "extension"},
                          {"time", time_s},
                          {"level", i + 1},
                          {"earliest_onset", time_s + scoring_.sph.seconds},
                          {"latest_onset", time_s + scoring_.sph.seconds + scoring_.sop.seconds}}));
  }
}

}  // namespace prodrome
