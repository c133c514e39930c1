#include "prodrome/validation/trends.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// A `*` in `pattern` stands for any text.
bool matches(std::string_view pattern, std::string_view name) {
  const std::vector<std::string_view> parts = split(pattern, '*');
  if (parts.size() < 2) return pattern == name;
  if (!name.starts_with(parts.front())) return false;
  name.remove_prefix(parts.front().size());
  for (std::size_t i = 1; i + 1 < parts.size(); ++i) {
    const std::size_t at = name.find(parts[i]);
    if (at == std::string_view::npos) return false;
    name.remove_prefix(at + parts[i].size());
  }
  return name.ends_with(parts.back());
}

/// An exponential mean has all but 5 % of its weight within so many of its time constants.
constexpr double kTimeConstants = 3;

/// Each window takes over the share of the mean that its step is of `span`.
///
/// The time before the first window has to stand in with some value. Zero suits a column that is
/// centred, and would swamp one that lies far from zero, such as a heart rate. So it is the mean so
/// far, drawn towards zero by at most half a standard deviation.
std::vector<double> fading_means(std::span<const double> values, std::span<const Interval> windows,
                                 std::span<const double> joins_s, Duration span) {
  struct State {
    double faded = 0;
    /// The weight that the time before the first window still has.
    double unseen = 1;
    double count = 0;
    double sum = 0;
    double squares = 0;
  } state;
  std::vector<double> means(values.size());
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double time_s = windows[row].end_s;
    for (; !joins_s.empty() && joins_s.front() < time_s; joins_s = joins_s.subspan(1)) state = {};
    const double step_s =
        state.count == 0 ? windows[row].length_s() : time_s - windows[row - 1].end_s;
    const double share = std::min(1.0, step_s / span.seconds);
    const double value = values[row];
    state = {state.faded + share * (value - state.faded), state.unseen * (1 - share),
             state.count + 1, state.sum + value, state.squares + value * value};
    const double so_far = state.sum / state.count;
    const double before = state.squares > 0 ? so_far * so_far * state.sum / state.squares : 0;
    means[row] = state.faded + state.unseen * before;
  }
  return means;
}

}  // namespace

void TrendOptions::declare(Options& options) {
  options.add("spans", spans, "Each chosen column gets its trailing mean over each of these.")
      .above(0);
  options.add("baseline", baseline, "If given, the trailing mean over this is taken off each.")
      .above(0);
  options.add("columns", columns,
              "The names of the chosen columns, in which * stands for any text. Empty for all.");
  options.add("keep_features", keep_features,
              "Whether the model also reads the features themselves, and not only their means and "
              "the covariates.");
  options.add_enum("mean", mean, {"flat", "exponential"},
                   "Whether the windows of a span weigh the same, or fade with the span as their "
                   "time constant.");
}

double TrendOptions::reach_s() const {
  if (spans.empty()) return 0;
  const double longest_s = std::max(std::ranges::max(spans, {}, &Duration::seconds).seconds,
                                    baseline.value_or(Duration()).seconds);
  return mean == TrendMean::flat ? longest_s : kTimeConstants * longest_s;
}

std::vector<std::string> TrendOptions::names_for(const std::string& column) const {
  std::vector<std::string> names;
  names.reserve(spans.size());
  for (const Duration span : spans) {
    names.push_back(fmt::format("{}/mean_{}{}{}", column, mean == TrendMean::flat ? "" : "exp_",
                                format_duration(span),
                                baseline ? "-" + format_duration(*baseline) : ""));
  }
  return names;
}

std::vector<std::vector<double>> TrendOptions::of(std::span<const double> values,
                                                  std::span<const Interval> windows,
                                                  std::span<const double> joins_s) const {
  const auto means_of = mean == TrendMean::flat ? trailing_means : fading_means;
  const auto less_baseline = [](std::vector<double> own, const std::vector<double>& level) {
    std::ranges::transform(own, level, own.begin(), std::minus());
    return own;
  };
  const std::vector<double> level =
      baseline ? means_of(values, windows, joins_s, *baseline) : std::vector<double>(values.size());
  std::vector<std::vector<double>> trends;
  trends.reserve(spans.size());
  for (const Duration span : spans) {
    trends.push_back(mean == TrendMean::flat
                         ? less_baseline(means_of(values, windows, joins_s, span), level)
                         : means_of(less_baseline({values.begin(), values.end()}, level), windows,
                                    joins_s, span));
  }
  return trends;
}

std::vector<std::size_t> TrendOptions::chosen(const std::vector<std::string>& names) const {
  std::vector<std::size_t> places;
  if (spans.empty()) return places;
  for (const std::string& pattern : columns) {
    if (std::ranges::none_of(names, [&](const auto& name) { return matches(pattern, name); })) {
      throw UsageError(
          "trends.columns", "no column is named " + quote(pattern),
          suggest(pattern, std::span(names).first(std::min<std::size_t>(names.size(), 30))));
    }
  }
  for (std::size_t c = 0; c < names.size(); ++c) {
    const auto is_it = [&](const std::string& pattern) { return matches(pattern, names[c]); };
    if (columns.empty() || std::ranges::any_of(columns, is_it)) places.push_back(c);
  }
  return places;
}

// Nothing is ever subtracted from a sum, so that one huge value leaves no trace once it has passed.
// A span is the rows before `pivot`, whose sums up to it are in `tails`, and those from it on.
std::vector<double> trailing_means(std::span<const double> values,
                                   std::span<const Interval> windows,
                                   std::span<const double> joins_s, Duration span) {
  std::vector<double> means(values.size());
  std::vector<double> tails(values.size() + 1);
  std::size_t first = 0;
  std::size_t pivot = 0;
  double head = 0;
  for (std::size_t row = 0; row < values.size(); ++row) {
    const double time_s = windows[row].end_s;
    for (; !joins_s.empty() && joins_s.front() < time_s; joins_s = joins_s.subspan(1)) first = row;
    while (first < row && windows[first].end_s <= time_s - span.seconds + kTimeTolerance) ++first;
    head += values[row];
    if (first >= pivot) {
      pivot = row + 1;
      head = tails[pivot] = 0;
      for (std::size_t i = pivot; i-- > first;) tails[i] = tails[i + 1] + values[i];
    }
    means[row] = (tails[first] + head) / static_cast<double>(row + 1 - first);
  }
  return means;
}

}  // namespace prodrome
