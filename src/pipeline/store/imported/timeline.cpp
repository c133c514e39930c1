#include "pipeline/store/imported/timeline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "dataset/placement.hpp"
#include "prodrome/core/duration.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome::imported {
namespace {

using Windows = std::vector<ListedWindow>;

/// Stands between two groups whose spacing is unknown.
constexpr Duration kNominalGap = hours(1);
/// Stands for the length of a row that has no times.
constexpr Duration kNominalClip = minutes(10);

void sort_by_end(Windows& windows) {
  std::ranges::stable_sort(windows, {}, [](const ListedWindow& w) { return w.span.end_s; });
}

double earliest_start_s(const Windows& windows) {
  return std::ranges::min(windows, {}, [](const ListedWindow& w) { return w.span.start_s; })
      .span.start_s;
}

/// The windows that share a `key`, in the order of their first. One without a key stands alone.
std::vector<Windows> gather_by(Windows windows, std::string ListedWindow::*key) {
  std::vector<Windows> parts;
  std::map<std::string, std::size_t> place_of;
  for (ListedWindow& window : windows) {
    const std::string& name = window.*key;
    const std::size_t place =
        name.empty() ? parts.size() : place_of.try_emplace(name, parts.size()).first->second;
    if (place == parts.size()) parts.emplace_back();
    parts[place].push_back(std::move(window));
  }
  return parts;
}

/// `windows` are in the order of their ends.
void append(const Windows& windows, double shift_s, Timeline& timeline) {
  for (const ListedWindow& window : windows) {
    const Interval span{window.span.start_s + shift_s, window.span.end_s + shift_s};
    if (!timeline.rows.empty() && span.end_s <= timeline.windows.back().end_s + kTimeTolerance) {
      throw Error(fmt::format("windows {} and {} of {} both end at {} s", timeline.rows.back() + 1,
                              window.row + 1, timeline.subject.name, window.span.end_s),
                  "Count times on the subject's whole timeline, or tell the files apart with a "
                  "column named group.");
    }
    timeline.windows.push_back(span);
    timeline.rows.push_back(window.row);
  }
}

/// Adds a join after all that the timeline has, and returns the time at which the next part starts.
double open_part(Timeline& timeline) {
  if (timeline.windows.empty()) return 0;
  Subject& subject = timeline.subject;
  double end_s = timeline.windows.back().end_s;
  for (const Seizure& seizure : subject.seizures) end_s = std::max(end_s, seizure.end_s);
  subject.joins_s.push_back(std::ceil(end_s) + kNominalGap.seconds / 2);
  return std::ceil(end_s) + kNominalGap.seconds;
}

/// A double holds a date to a quarter of a microsecond, and differences must not show that.
double since(double zero_s, double clock_s) { return to_microsecond(clock_s - zero_s); }

/// The subject's rows that may be seizures.
std::vector<const ListedRow*> rows_of(const Subject& subject, const SeizureTable* seizures) {
  std::vector<const ListedRow*> rows;
  if (seizures == nullptr) return rows;
  for (const ListedRow& row : seizures->rows()) {
    if ((row.subject.empty() || means_subject(row.subject, subject.name)) &&
        row.event.kind.is != Kind::other)
      rows.push_back(&row);
  }
  return rows;
}

/// Groups that each count time from a zero of their own, as do the seizures that name them.
void place_apart(const std::vector<Windows>& groups, const SeizureTable* seizures,
                 Timeline& timeline) {
  Subject& subject = timeline.subject;
  std::vector<std::string> names;
  std::set<std::string> keys;
  for (const Windows& group : groups)
    keys.insert(file_key(names.emplace_back(group.front().group)));
  for (const ListedRow* row : rows_of(subject, seizures)) {
    if (row->file.empty()) {
      throw Error(row->event.place,
                  "each group of windows has its own clock, and the seizure is on none",
                  "Name its group in a column `file`, and count its seconds as that group does.");
    }
    if (!keys.contains(file_key(row->file))) {
      throw Error(row->event.place,
                  fmt::format("{} has no group {}", subject.name, quote(row->file)),
                  suggest(row->file, names));
    }
  }
  const Subject blank = subject;
  subject.zero_clock_s = subject.utc_offset_s = std::nullopt;
  for (const Windows& group : groups) {
    Subject part = blank;
    double first_s = earliest_start_s(group);
    if (seizures != nullptr)
      seizures->within(group.front().group).apply(part, Interval{first_s, group.back().span.end_s});
    for (const std::string& warning : part.warnings) subject.warn(warning);
    if (subject.tables.empty()) subject.tables = part.tables;
    for (const Seizure& seizure : part.seizures) first_s = std::min(first_s, seizure.onset_s);
    const double shift_s = open_part(timeline) - first_s;
    append(group, shift_s, timeline);
    for (const Seizure& seizure : part.seizures)
      subject.seizures.push_back({seizure.onset_s + shift_s, seizure.end_s + shift_s});
  }
  settle_seizures(subject);
}

/// Where each group but the first starts, if they lie one after another on one clock.
std::optional<std::vector<double>> joins_between(const std::vector<Windows>& groups) {
  std::vector<Interval> spans;
  spans.reserve(groups.size());
  for (const Windows& group : groups)
    spans.push_back({earliest_start_s(group), group.back().span.end_s});
  std::ranges::sort(spans, {}, &Interval::start_s);
  std::vector<double> joins_s;
  for (std::size_t i = 1; i < spans.size(); ++i) {
    if (spans[i].start_s < spans[i - 1].end_s - kTimeTolerance) return std::nullopt;
    joins_s.push_back(std::max(spans[i].start_s, spans[i - 1].end_s));
  }
  return joins_s;
}

ClipClass class_of(const ListedWindow& window) {
  const std::string label = to_lower(window.label);
  const std::optional<double> number = parse_number(label);
  if (number == 1.0 || label == "preictal" || label == "true") return ClipClass::preictal;
  if (number == 0.0 || label == "interictal" || label == "false") return ClipClass::interictal;
  if (label.empty() || label == "test" || label == "unknown") return ClipClass::unknown;
  throw Error(fmt::format("window {} has the label {}", window.row + 1, quote(window.label)),
              "Write 1 or preictal, 0 or interictal, or nothing for a clip to be predicted.");
}

/// Adds a clip whose windows are the timeline's last.
void add_clip(const Windows& clip, Interval span, Subject& subject) {
  const ListedWindow& first = clip.front();
  const std::string file = first.clip.empty()
                               ? fmt::format("row_{}", first.row + 1)
                               : first.clip.substr(first.clip.find_last_of("/\\") + 1);
  Recording recording{std::filesystem::path(file).stem().string(), {file}};
  check_path_component(recording.name);
  recording.stretches = {span};
  recording.clip = class_of(first);
  for (const ListedWindow& window : clip) {
    if (class_of(window) == recording.clip) continue;
    throw Error(fmt::format("windows {} and {} are of the clip {}, and differ in their label",
                            first.row + 1, window.row + 1, quote(first.clip)),
                "Give a clip one label.");
  }
  subject.recordings.push_back(std::move(recording));
}

void append_clips(Windows group, Timeline& timeline) {
  std::vector<Windows> clips = gather_by(std::move(group), &ListedWindow::clip);
  for (Windows& clip : clips) {
    for (std::size_t i = 0; i < clip.size() && clip[i].span.length_s() == 0; ++i) {
      const auto place = static_cast<double>(i);
      clip[i].span = {place * kNominalClip.seconds, (place + 1) * kNominalClip.seconds};
    }
    sort_by_end(clip);
  }
  std::ranges::stable_sort(clips, {}, [](const Windows& clip) { return clip.front().span.end_s; });
  double end_s = open_part(timeline);
  double shift_s = end_s - earliest_start_s(clips.front());
  bool is_preictal = false;
  for (const Windows& clip : clips) {
    // Times that start again in each clip.
    if (clip.front().span.end_s + shift_s <= end_s + kTimeTolerance)
      shift_s = end_s - earliest_start_s(clip);
    append(clip, shift_s, timeline);
    const double start_s = std::max(end_s, earliest_start_s(clip) + shift_s);
    end_s = timeline.windows.back().end_s;
    add_clip(clip, {start_s, end_s}, timeline.subject);
    is_preictal = is_preictal || timeline.subject.recordings.back().clip == ClipClass::preictal;
  }
  if (is_preictal) timeline.subject.seizures.push_back({end_s + 1, end_s + 1});
}

}  // namespace

SubjectNames names_in(const std::string& name, const std::vector<ListedWindow>& windows) {
  std::set<std::string> groups;
  for (const ListedWindow& window : windows) groups.insert(window.group);
  groups.erase("");
  return {name, {groups.begin(), groups.end()}};
}

Timeline place_by_time(const std::string& name, const WindowList& list,
                       const SeizureTable* seizures) {
  Timeline timeline{{name, name}};
  Windows windows = list.by_subject.at(name);
  if (list.clock.has_dates()) {
    timeline.subject.utc_offset_s = list.clock.utc_offset_s();
    const double zero_s = timeline.subject.zero_clock_s.emplace(earliest_start_s(windows));
    for (ListedWindow& window : windows)
      window.span = {since(zero_s, window.span.start_s), since(zero_s, window.span.end_s)};
  }
  std::vector<double> joins_s;
  if (list.has_groups) {
    for (const ListedWindow& window : windows) {
      if (window.group.empty())
        throw Error(fmt::format("window {} has no group", window.row + 1), "Fill it in.");
    }
    std::vector<Windows> groups = gather_by(windows, &ListedWindow::group);
    for (Windows& group : groups) sort_by_end(group);
    auto between = joins_between(groups);
    const auto rows = rows_of(timeline.subject, seizures);
    if (!between || (!rows.empty() && !rows.front()->file.empty())) {
      place_apart(groups, seizures, timeline);
      return timeline;
    }
    joins_s = std::move(*between);
  }
  sort_by_end(windows);
  append(windows, 0, timeline);
  if (seizures != nullptr)
    seizures->apply(timeline.subject,
                    Interval{earliest_start_s(windows), windows.back().span.end_s});
  timeline.subject.joins_s = std::move(joins_s);
  return timeline;
}

Timeline place_as_clips(const std::string& name, std::vector<ListedWindow> listed) {
  // Without a group, a clip's windows still stay together.
  for (ListedWindow& window : listed) {
    if (window.group.empty() && !window.clip.empty()) window.group = '\n' + window.clip;
  }
  Timeline timeline{{name, name}};
  for (Windows& group : gather_by(std::move(listed), &ListedWindow::group))
    append_clips(std::move(group), timeline);
  return timeline;
}

bool groups_are_of_one_class(const WindowList& list) {
  for (const auto& [name, windows] : list.by_subject) {
    std::map<std::string, std::string> label_of;
    for (const ListedWindow& window : windows) {
      if (label_of.try_emplace(window.group, window.label).first->second != window.label)
        return false;
    }
  }
  return list.has_groups;
}

}  // namespace prodrome::imported
