#include "pipeline/store/imported/column_roles.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <limits>
#include <map>
#include <optional>
#include <set>

#include "prodrome/core/text.hpp"

namespace prodrome::imported {
namespace {

using Windows = std::vector<ListedWindow>;

/// Nine values fall into order by chance once in 180,000 times.
constexpr std::size_t kFewestChanges = 8;

/// Where a row lies by some measure, and the value that it has there.
struct Point {
  double place = 0;
  double value = 0;
};

/// A measure of where each of a subject's rows lies, such as its start or its number.
struct Axis {
  /// The role of a column that follows it.
  ColumnRole role = ColumnRole::time;
  /// Each row's place and its index, in ascending order.
  std::vector<std::pair<double, std::size_t>> rows;
};

template <class Measure>
Axis axis_of(ColumnRole role, const Windows& windows, Measure place) {
  Axis axis{role};
  axis.rows.reserve(windows.size());
  for (const ListedWindow& window : windows) axis.rows.emplace_back(place(window), window.row);
  std::ranges::sort(axis.rows);
  return axis;
}

/// The number of a group or a clip, and the row's number and time within it.
void add_axes_within(std::string ListedWindow::*key, const Windows& windows,
                     std::vector<Axis>& axes) {
  struct Part {
    double number = 0;
    double start_s = 0;
    double rows = 0;
  };
  std::map<std::string, Part> parts;
  for (const ListedWindow& w : windows)
    parts.try_emplace(w.*key, Part{static_cast<double>(parts.size()), w.span.start_s});
  if (parts.size() < 2) return;
  axes.push_back(axis_of(ColumnRole::identifier, windows,
                         [&](const ListedWindow& w) { return parts[w.*key].number; }));
  axes.push_back(axis_of(ColumnRole::row_number, windows,
                         [&](const ListedWindow& w) { return parts[w.*key].rows++; }));
  axes.push_back(axis_of(ColumnRole::time, windows, [&](const ListedWindow& w) {
    return to_microsecond(w.span.start_s - parts[w.*key].start_s);
  }));
}

std::vector<Axis> axes_of(const Windows& windows) {
  double count = 0;
  std::vector<Axis> axes = {
      axis_of(ColumnRole::time, windows, [](const ListedWindow& w) { return w.span.start_s; }),
      axis_of(ColumnRole::time, windows, [](const ListedWindow& w) { return w.span.end_s; }),
      axis_of(ColumnRole::row_number, windows,
              [](const ListedWindow& w) { return static_cast<double>(w.row); }),
      axis_of(ColumnRole::row_number, windows, [&](const ListedWindow&) { return count++; })};
  add_axes_within(&ListedWindow::group, windows, axes);
  add_axes_within(&ListedWindow::clip, windows, axes);
  return axes;
}

/// Whether the column is the axis in another unit or from another zero. It may be rounded, so it is
/// judged where it changes: a straight line must reach each new value within one row.
bool follows(const Axis& axis, MatrixView values, std::size_t column) {
  std::vector<Point> changes;
  std::vector<double> widths;
  std::optional<Point> last;
  std::size_t rows = 0;
  bool counts_places = true;
  double last_step = 0;
  for (const auto& [place, row] : axis.rows) {
    const Point point{place, values(row, column)};
    if (!std::isfinite(point.value)) continue;
    ++rows;
    const Point before = last.value_or(point);
    last = point;
    const double step = point.value - before.value;
    if (step == 0) {
      counts_places = counts_places && point.place == before.place;
      continue;
    }
    // A real feature ends the search here, within its first few rows.
    if (point.place == before.place || step * last_step < 0) return false;
    counts_places = counts_places && (last_step == 0 || step == last_step);
    last_step = step;
    changes.push_back(point);
    widths.push_back(point.place - before.place);
  }
  // Fewer changes are enough for a count that many rows bear out, such as 1 to 6 in every group.
  const bool is_repeated = counts_places && changes.size() > 1 && rows > 2 * kFewestChanges;
  if (changes.size() < kFewestChanges && !is_repeated) return false;
  const Point first = changes.front();
  const double pace = (changes.back().place - first.place) / (changes.back().value - first.value);
  for (std::size_t i = 0; i < changes.size(); ++i) {
    const double expected = first.place + (changes[i].value - first.value) * pace;
    if (std::abs(changes[i].place - expected) > 1.01 * widths[i]) return false;
  }
  return true;
}

/// How a column moves from each of a subject's rows to the next.
struct Course {
  std::size_t rows = 0;
  std::size_t rises = 0;
  std::size_t falls = 0;
  bool is_whole = true;
  float first = 0;
  /// Whether nine steps in ten are equal and not 0.
  bool is_steady = false;

  [[nodiscard]] bool is_constant() const { return rises + falls == 0; }
};

/// Unless `to_the_end`, it stops once the column has both risen and fallen.
Course course_of(const Windows& windows, MatrixView values, std::size_t column, bool to_the_end) {
  Course course;
  std::vector<double> steps;
  float last = 0;
  float largest = 0;
  for (const ListedWindow& window : windows) {
    const float value = values(window.row, column);
    if (!std::isfinite(value)) continue;
    if (course.rows++ == 0) {
      course.first = value;
    } else {
      steps.push_back(static_cast<double>(value) - last);
      course.rises += value > last ? 1 : 0;
      course.falls += value < last ? 1 : 0;
    }
    course.is_whole = course.is_whole && value == std::floor(value);
    largest = std::max(largest, std::abs(value));
    last = value;
    if (!to_the_end && course.rises > 0 && course.falls > 0) return course;
  }
  if (steps.size() < kFewestChanges) return course;
  std::ranges::sort(steps);
  const double low = steps[steps.size() / 20];
  const double high = steps[steps.size() - 1 - steps.size() / 10];
  course.is_steady = low > 0 && high - low <= 2.0 * largest * std::numeric_limits<float>::epsilon();
  return course;
}

/// An identifier lasts for many rows, or else hardly ever comes back. A count does neither.
bool names_rows(const Windows& windows, MatrixView values, std::size_t column) {
  std::vector<float> blocks;
  for (const ListedWindow& window : windows) {
    const float value = values(window.row, column);
    if (std::isfinite(value) && (blocks.empty() || value != blocks.back())) blocks.push_back(value);
  }
  const std::size_t distinct = std::set(blocks.begin(), blocks.end()).size();
  return 10 * blocks.size() <= windows.size() || 10 * distinct >= 9 * blocks.size();
}

/// "id" of "recording_id", "Recording ID" and "recordingId".
std::string last_word(std::string_view name) {
  std::string spaced;
  for (const unsigned char c : name.substr(0, name.find_first_of("(["))) {
    if (std::isupper(c) != 0 && !spaced.empty() && spaced.back() >= 'a') spaced += ' ';
    spaced += static_cast<char>(c);
  }
  const std::string plain = plain_column_name(spaced);
  return plain.substr(plain.rfind('_') + 1);
}

/// What a name suggests, and the values must bear out.
enum class Hint : std::uint8_t { none, identifier, counter, time };

Hint hint_in(std::string_view name) {
  static const std::set<std::string> kIdentifiers = {"id", "uid", "recording", "session", "file"};
  static const std::set<std::string> kCounters = {"idx",    "index", "no",    "nr",    "num",
                                                  "number", "row",   "run",   "block", "epoch",
                                                  "window", "trial", "visit", "fold",  "sample"};
  static const std::set<std::string> kTimes = {"time",  "date",  "datetime", "timestamp",
                                               "stamp", "start", "end"};
  const std::string word = last_word(name);
  return kIdentifiers.contains(word) ? Hint::identifier
         : kCounters.contains(word)  ? Hint::counter
         : kTimes.contains(word)     ? Hint::time
                                     : Hint::none;
}

/// Nothing if the subject's values say nothing either way.
std::optional<ColumnRole> role_for(const std::string& subject, const Windows& windows,
                                   const std::vector<Axis>& axes, MatrixView values,
                                   std::size_t column, Hint hint) {
  const Course course = course_of(windows, values, column, hint != Hint::none);
  if (course.rows == 0) return std::nullopt;
  if (hint == Hint::identifier && course.is_whole && names_rows(windows, values, column))
    return ColumnRole::identifier;
  if (course.is_constant()) {
    // Real features are often 0 or 1 throughout.
    const bool is_name = course.first > 1 && parse_number(subject) == course.first;
    return is_name && course.rows > kFewestChanges ? std::optional(ColumnRole::identifier)
                                                   : std::nullopt;
  }
  const bool counts_rows =
      course.is_whole && course.first <= 1 &&
      values(windows.back().row, column) - course.first == static_cast<float>(windows.size() - 1);
  for (const Axis& axis : axes) {
    if (follows(axis, values, column)) return counts_rows ? ColumnRole::row_number : axis.role;
  }
  // A clock with gaps that the list of windows does not have.
  if (course.falls == 0 && course.is_steady) return ColumnRole::time;
  const bool only_rises = course.falls == 0 && course.rows > kFewestChanges;
  if (hint == Hint::time && only_rises) return ColumnRole::time;
  if (hint == Hint::counter && course.is_whole && (only_rises || course.is_steady))
    return ColumnRole::row_number;
  if (course.rows <= kFewestChanges) return std::nullopt;
  return ColumnRole::feature;
}

}  // namespace

ColumnRole role_by_name(std::string_view name) {
  static const std::set<std::string> kBookkeeping = {
      "",           "index",   "unnamed: 0",   "subject",    "start",     "end",
      "start_time", "time",    "date",         "end_time",   "timestamp", "group",
      "clip",       "file",    "window_start", "window_end", "group_id",  "filename",
      "image",      "segment", "subject_id",   "patient",    "patient_id"};
  const std::string lower = to_lower(name);
  if (lower == "label" || lower == "class" || lower == "target") return ColumnRole::answer;
  return kBookkeeping.contains(lower) ? ColumnRole::bookkeeping : ColumnRole::feature;
}

std::vector<ColumnRole> column_roles(MatrixView values, const std::vector<std::string>& names,
                                     const WindowList& list) {
  std::vector<ColumnRole> roles;
  std::vector<std::size_t> open;
  for (const std::string& name : names) {
    roles.push_back(role_by_name(name));
    if (roles.back() == ColumnRole::feature) open.push_back(roles.size() - 1);
  }
  for (const auto& [subject, windows] : list.by_subject) {
    if (open.empty()) break;
    const std::vector<Axis> axes = axes_of(windows);
    std::vector<std::size_t> still_open;
    for (const std::size_t c : open) {
      const auto role = role_for(subject, windows, axes, values, c, hint_in(names[c]));
      if (role) roles[c] = *role;
      if (role != ColumnRole::feature) still_open.push_back(c);
    }
    open = std::move(still_open);
  }
  return roles;
}

std::string_view content_of(ColumnRole role) {
  switch (role) {
    case ColumnRole::answer:
      return "the answer";
    case ColumnRole::bookkeeping:
      return "the window's place";
    case ColumnRole::time:
      return "the time";
    case ColumnRole::row_number:
      return "a running number";
    case ColumnRole::identifier:
      return "an identifier";
    case ColumnRole::feature:
      break;
  }
  return "a feature";
}

}  // namespace prodrome::imported
