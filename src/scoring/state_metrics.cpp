#include "scoring/state_metrics.hpp"

#include <algorithm>

namespace prodrome {
namespace {

StateMetrics with_rates(StateMetrics row) {
  row.sensitivity = ratio(row.predicted, row.lead_seizures);
  row.false_alarms_per_hour = ratio(row.false_alarms, row.interictal_hours);
  return row;
}

}  // namespace

std::vector<StateMetrics> metrics_by_state(std::span<const ContextStates> columns,
                                           const EventScorer& events,
                                           std::span<const Alarm> alarms) {
  std::vector<StateMetrics> all;
  for (const ContextStates& states : columns) {
    std::vector<StateMetrics> rows(states.names().size());
    for (const double onset_s : events.scorable_onsets())
      ++rows[states.before_onset(onset_s)].lead_seizures;
    for (const Alarm& alarm : first_warnings(alarms))
      ++rows[states.before_onset(*alarm.onset_s)].predicted;
    for (const Alarm& alarm : alarms) {
      // A score speaks of the time before it.
      if (!alarm.onset_s) ++rows[states.at(alarm.time_s - kTimeTolerance)].false_alarms;
    }
    const std::vector<double> interictal_s = states.seconds_in(events.interictal());
    for (std::size_t state = 0; state < rows.size(); ++state) {
      StateMetrics& row = rows[state];
      if (row.lead_seizures + row.false_alarms == 0 && interictal_s[state] < 1e-3) continue;
      if (!states.column().empty()) row.context = states.column();
      row.state = states.names()[state];
      row.interictal_hours = interictal_s[state] / hours(1).seconds;
      all.push_back(with_rates(row));
    }
  }
  return all;
}

std::vector<StateMetrics> pooled_states(
    const std::vector<const std::vector<StateMetrics>*>& subjects) {
  std::vector<StateMetrics> pooled;
  for (const std::vector<const StateMetrics*>& group : grouped(subjects)) {
    StateMetrics sum{group.front()->context, group.front()->state};
    for (const StateMetrics* row : group) {
      sum.lead_seizures += row->lead_seizures;
      sum.predicted += row->predicted;
      sum.false_alarms += row->false_alarms;
      sum.interictal_hours += row->interictal_hours;
    }
    // A state that only a later subject has still stands with the others of its column.
    const auto last = std::find_if(pooled.rbegin(), pooled.rend(), [&](const StateMetrics& row) {
      return row.context == sum.context;
    });
    pooled.insert(last == pooled.rend() ? pooled.end() : last.base(), with_rates(sum));
  }
  return pooled;
}

}  // namespace prodrome
