#include "scoring/context_states.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>

#include "prodrome/core/duration.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {
namespace {

constexpr Duration kBeforeOnset = minutes(1);
/// So few numbers are codes, such as those of the stages of sleep.
constexpr std::size_t kMostCodes = 10;
/// One night's rows reach over a third of a day. Rows in minutes or hours reach over far less.
constexpr double kLeastReach = 0.25;

double shared_s(const ContextSpan& span, const TimeSet& time) {
  return time.before_s(span.end_s) - time.before_s(span.start_s);
}

}  // namespace

ContextStates::ContextStates(const ContextColumn& column, const TimeSet& scored) : column_(column) {
  if (column_.states.empty()) divide_numbers(scored);
  hold_values_past(scored);
  column_.states.emplace_back("no value");
}

ContextStates ContextStates::thirds_of(const TimeSet& scored) {
  ContextColumn thirds{"", {"first third", "middle third", "last third"}};
  if (scored.total_s() > 0) {
    const double start_s = scored.intervals().front().start_s;
    const double third_s = (scored.intervals().back().end_s - start_s) / 3;
    // The last third also takes an onset that follows the last score.
    thirds.spans = {{start_s - kBeforeOnset.seconds, start_s + third_s, 0},
                    {start_s + third_s, start_s + 2 * third_s, 1},
                    {start_s + 2 * third_s, std::numeric_limits<double>::max(), 2}};
  }
  return {thirds, scored};
}

void ContextStates::divide_numbers(const TimeSet& scored) {
  // The scored time with each value, and then what stands for that value.
  std::map<double, double> by_value;
  double total_s = 0;
  for (const ContextSpan& span : column_.spans) {
    const double own_s = shared_s(span, scored);
    by_value[span.value] += own_s;
    total_s += own_s;
  }
  if (by_value.size() <= kMostCodes) {
    for (auto& [value, state] : by_value) {
      state = static_cast<double>(column_.states.size());
      column_.states.push_back(format_number(value));
    }
    for (ContextSpan& span : column_.spans) span.value = by_value[span.value];
    return;
  }
  column_.states = {"lowest fifth", "second fifth", "middle fifth", "fourth fifth",
                    "highest fifth"};
  double lower_s = 0;
  for (auto& [value, rank] : by_value) {
    const double own_s = rank;
    rank = total_s > 0 ? (lower_s + own_s / 2) / total_s : 0.5;
    lower_s += own_s;
  }
  ranks_.reserve(column_.spans.size());
  for (ContextSpan& span : column_.spans)
    span.value = std::min(std::floor(5 * ranks_.emplace_back(by_value[span.value])), 4.0);
}

void ContextStates::hold_values_past(const TimeSet& scored) {
  const std::vector<Interval>& stretches = scored.intervals();
  std::vector<ContextSpan>& spans = column_.spans;
  for (std::size_t i = 0; i < spans.size(); ++i) {
    double& end_s = spans[i].end_s;
    const auto stretch =
        std::ranges::lower_bound(stretches, end_s - kBeforeOnset.seconds, {}, &Interval::end_s);
    if (stretch == stretches.end() || stretch->end_s > end_s + kBeforeOnset.seconds) continue;
    double resumes_s = std::numeric_limits<double>::max();
    if (i + 1 < spans.size()) resumes_s = spans[i + 1].start_s;
    if (stretch + 1 != stretches.end()) resumes_s = std::min(resumes_s, (stretch + 1)->start_s);
    end_s = std::max(end_s, resumes_s);
  }
}

bool ContextStates::is_sleep() const {
  // Only whole names count: a sleeping pill, or last night's hours of sleep, is no state of sleep.
  constexpr std::array kNames = {"sleep",       "asleep",     "awake",       "sleeping",
                                 "is_asleep",   "is_sleep",   "sleep_stage", "sleep_stages",
                                 "sleep_state", "sleep_wake", "vigilance",   "vigilance_state",
                                 "hypnogram"};
  constexpr std::array kStates = {"sleep", "asleep", "sleeping",     "rem",
                                  "nrem",  "n2",     "sleep_stage_2"};
  return std::ranges::count(kNames, plain_column_name(column_.name)) > 0 ||
         std::ranges::any_of(column_.states, [&](const std::string& state) {
           return std::ranges::count(kStates, plain_column_name(state)) > 0;
         });
}

bool ContextStates::speaks_of(const TimeSet& scored) const {
  return !column_.spans.empty() &&
         shared_s({column_.spans.front().start_s, column_.spans.back().end_s}, scored) >=
             kLeastReach * scored.total_s();
}

const ContextSpan* ContextStates::span_at(double time_s) const {
  const auto span = std::ranges::upper_bound(column_.spans, time_s, {}, &ContextSpan::end_s);
  return span != column_.spans.end() && span->start_s <= time_s ? &*span : nullptr;
}

std::size_t ContextStates::at(double time_s) const {
  const ContextSpan* span = span_at(time_s);
  return span != nullptr ? static_cast<std::size_t>(span->value) : column_.states.size() - 1;
}

std::size_t ContextStates::before_onset(double onset_s) const {
  return at(onset_s - kBeforeOnset.seconds);
}

double ContextStates::rank_before_onset(double onset_s) const {
  const ContextSpan* span = ranks_.empty() ? nullptr : span_at(onset_s - kBeforeOnset.seconds);
  return span != nullptr ? ranks_[span - column_.spans.data()] : 0.5;
}

std::vector<double> ContextStates::seconds_in(const TimeSet& time) const {
  std::vector<double> seconds(column_.states.size());
  for (const ContextSpan& span : column_.spans)
    seconds[static_cast<std::size_t>(span.value)] += shared_s(span, time);
  seconds.back() = std::max(0.0, time.total_s() - std::reduce(seconds.begin(), seconds.end()));
  return seconds;
}

}  // namespace prodrome
