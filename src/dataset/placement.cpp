#include "dataset/placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>

#include "dataset/clocks.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

/// Headers give whole seconds.
constexpr double kClockResolutionS = 1;
constexpr double kNominalGapS = 3600;

/// Builds a subject's timeline, a recording at a time.
class Timeline {
 public:
  explicit Timeline(Subject& subject) : subject_(subject) {}

  void append(FoundRecording found, double start_s) {
    Recording& recording = found.recording;
    if (recording.clock_s) *recording.clock_s += recording.span().start_s;
    const auto move = [&](Interval& span) {
      span = {start_s + span.start_s, start_s + span.end_s};
    };
    std::ranges::for_each(recording.stretches, move);
    if (recording.file_span) move(*recording.file_span);
    for (const Seizure& seizure : found.seizures) {
      subject_.seizures.push_back(
          {start_s + seizure.onset_s, start_s + seizure.end_s, recording.name});
    }
    for (Event& event : found.events) {
      move(event.span);
      event.recording = recording.name;
      events_.push_back(std::move(event));
    }
    subject_.recordings.push_back(std::move(recording));
  }

  void finish() {
    take_events(std::move(events_), subject_);
    settle_seizures(subject_);
  }

 private:
  Subject& subject_;
  std::vector<Event> events_;
};

void check_names(const std::vector<FoundRecording>& found) {
  std::set<std::string> names;
  for (const FoundRecording& item : found) {
    at_place(item.recording.files.front().string(), [&] {
      check_path_component(item.recording.name);
      if (!names.insert(item.recording.name).second) {
        throw Error("another of the subject's recordings has the same name",
                    "Remove or rename one of them.");
      }
    });
  }
}

void compare_patients(const std::vector<const FoundRecording*>& found, Subject& subject) {
  std::set<std::string> patients;
  std::vector<std::string> firsts;
  for (const FoundRecording* item : found) {
    if (!item->patient.empty() && patients.insert(item->patient).second)
      firsts.push_back(item->recording.name);
  }
  if (firsts.size() < 2) return;
  subject.warn(fmt::format(
      "the headers name {} different patients, first in {} and {}; if they are different people, "
      "give each a folder",
      firsts.size(), firsts[0], firsts[1]));
}

/// Whether an excluded recording's clock can be believed beside those of the others.
bool fits_in(const FoundRecording& item, const std::vector<FoundRecording>& others) {
  constexpr double kFarthestS = 366 * kSecondsPerDay;
  if (!item.recording.clock_s) return false;
  bool is_near = false;
  for (const FoundRecording& other : others) {
    const double overlap = std::min(overlap_s(item, other), overlap_s(other, item));
    if (overlap > kClockResolutionS) return false;
    is_near = is_near || overlap > -kFarthestS;
  }
  return is_near;
}

/// The recordings that go on a real clock, in its order.
std::vector<FoundRecording> in_time_order(std::vector<FoundRecording> found,
                                          const DatasetOptions& options, Subject& subject) {
  const auto excluded = std::stable_partition(found.begin(), found.end(), [&](const auto& item) {
    return !options.excludes(item.recording.name);
  });
  std::vector<FoundRecording> kept(std::make_move_iterator(found.begin()),
                                   std::make_move_iterator(excluded));
  for (auto item = excluded; item != found.end(); ++item) {
    if (fits_in(*item, kept)) {
      kept.push_back(std::move(*item));
      continue;
    }
    const bool has_seizures =
        !item->seizures.empty() || std::ranges::any_of(item->events, [](const Event& e) {
          return e.kind.is == Kind::seizure;
        });
    subject.excluded.push_back(
        {item->recording.name,
         has_seizures ? "dataset.exclude lists it, and its seizures have no place on the timeline"
                      : "dataset.exclude lists it"});
  }
  std::ranges::stable_sort(kept, {}, [](const auto& item) { return steady_start_s(item); });
  return kept;
}

void place_on_real_clock(Subject& subject, std::vector<FoundRecording> sorted,
                         const DatasetOptions& options) {
  const double zero_s = steady_start_s(sorted.front());
  Timeline timeline(subject);
  for (std::size_t i = 0; i < sorted.size(); ++i) {
    FoundRecording& item = sorted[i];
    const std::string& name = item.recording.name;
    if (i + 1 < sorted.size()) {
      const FoundRecording& next = sorted[i + 1];
      const double overlap = overlap_s(item, next);
      if (overlap > 2 * kTimeTolerance && !options.excludes(next.recording.name) &&
          leave_out_span(item, {item.recording.whole().end_s - overlap,
                                std::numeric_limits<double>::infinity()})) {
        subject.notes.push_back(fmt::format("{}: its last {:.6g} s overlap {}, and are left out",
                                            name, overlap, next.recording.name));
      } else if (skips_an_hour(item, next)) {
        subject.warn(
            fmt::format("the hour between {} and {} may be no gap, but the start of summer time",
                        name, next.recording.name));
      }
    }
    double start_s = to_microsecond(steady_start_s(item) - zero_s);
    // What is left of an overlap is rounding, or at most a second beside an excluded file.
    if (i > 0) start_s = std::max(start_s, subject.recordings.back().span().end_s);
    timeline.append(std::move(item), start_s);
  }
  timeline.finish();
}

}  // namespace

void place_in_order(Subject& subject, std::vector<FoundRecording> found) {
  check_names(found);
  if (subject.clock == ClockKind::undecided) subject.clock = ClockKind::unknown;
  Timeline timeline(subject);
  for (FoundRecording& item : found) {
    double start_s = item.gap_s;
    if (!subject.recordings.empty()) start_s += subject.recordings.back().whole().end_s;
    if (!item.continues && !subject.recordings.empty()) {
      start_s = std::ceil(start_s) + kNominalGapS;
      subject.joins_s.push_back(start_s - kNominalGapS / 2);
      // An event from before the file must stay on its side of the join.
      for (Event& event : item.events) {
        for (double* time_s : {&event.span.start_s, &event.span.end_s})
          *time_s = std::max(*time_s, 1 - kNominalGapS / 2);
      }
    }
    timeline.append(std::move(item), start_s);
  }
  timeline.finish();
}

void place_by_clock(Subject& subject, std::vector<FoundRecording> found,
                    const DatasetOptions& options, bool expects_real) {
  check_names(found);
  // Clocks with and without an offset from UTC can only be compared as they are written.
  if (std::ranges::any_of(found, [](const auto& item) { return !item.recording.utc_offset_s; })) {
    for (FoundRecording& item : found) item.recording.utc_offset_s.reset();
  }
  std::vector<const FoundRecording*> used;
  for (const FoundRecording& item : found) {
    if (!options.excludes(item.recording.name)) used.push_back(&item);
  }
  compare_patients(used, subject);
  const ClockVerdict verdict = judge_clock(used, options.clock, expects_real || subject.synthetic);
  subject.clock = verdict.kind;
  if (verdict.kind == ClockKind::real)
    return place_on_real_clock(subject, in_time_order(std::move(found), options, subject), options);
  const std::string note =
      verdict.reason + ", so the recordings are in file order, with unknown spacing";
  if (used.size() > 1 && options.clock != ClockKind::undecided) {
    subject.notes.push_back(note);
  } else if (used.size() > 1) {
    subject.warn(note + "; dataset.clock overrides this");
  }
  place_in_order(subject, std::move(found));
}

void place_anonymised(Subject& subject, std::vector<FoundRecording> found,
                      const DatasetOptions& options) {
  if (options.clock != ClockKind::undecided)
    return place_by_clock(subject, std::move(found), options);
  subject.clock = ClockKind::anonymised;
  if (found.size() > 1) {
    subject.notes.emplace_back(
        "the dates are anonymised, so the recordings are in file order, with unknown spacing");
  }
  place_in_order(subject, std::move(found));
}

bool leave_out_span(FoundRecording& found, Interval span) {
  Recording& recording = found.recording;
  std::vector<Interval> stretches;
  std::vector<double> stored_at_s;
  double stored_s = 0;
  for (std::size_t s = 0; s < recording.stretches.size(); ++s) {
    const Interval& stretch = recording.stretches[s];
    if (recording.file_span) stored_s = recording.stored_at_s[s];
    const auto keep = [&](double from_s, double to_s) {
      if (to_s - from_s < found.grain_s / 2) return;
      stretches.push_back({from_s, to_s});
      stored_at_s.push_back(stored_s + from_s - stretch.start_s);
    };
    if (span.end_s <= stretch.start_s || span.start_s >= stretch.end_s) {
      keep(stretch.start_s, stretch.end_s);
    } else {
      // Outward to whole samples.
      const double grain_s = found.grain_s;
      const double first = std::floor((span.start_s - stretch.start_s + kTimeTolerance) / grain_s);
      const double last = std::ceil((span.end_s - stretch.start_s - kTimeTolerance) / grain_s);
      keep(stretch.start_s, stretch.start_s + first * grain_s);
      keep(stretch.start_s + last * grain_s, stretch.end_s);
    }
    stored_s += stretch.length_s();
  }
  if (stretches.empty()) return false;
  recording.file_span = recording.whole();
  recording.stretches = std::move(stretches);
  recording.stored_at_s = std::move(stored_at_s);
  return true;
}

void leave_out_excluded(Subject& subject, const DatasetOptions& options) {
  std::erase_if(subject.recordings, [&](const Recording& recording) {
    if (!options.excludes(recording.name)) return false;
    subject.excluded.push_back({recording.name, "dataset.exclude lists it"});
    return true;
  });
}

void check_within(const Seizure& seizure, const Recording& recording) {
  const double length_s = recording.whole().length_s();
  if (seizure.end_s < seizure.onset_s) {
    throw Error("the seizure ends before its onset", "Correct its times.");
  }
  if (seizure.onset_s < 0 || seizure.onset_s > length_s ||
      seizure.end_s > length_s + kClockResolutionS) {
    throw Error(fmt::format("the seizure from {} s to {} s is outside {}, which lasts {} s",
                            seizure.onset_s, seizure.end_s, recording.name, length_s),
                "Correct its times, which are seconds from the start of that file, and not samples "
                "or another unit.");
  }
}

void settle_seizures(Subject& subject) {
  std::vector<Seizure> sorted = std::move(subject.seizures);
  std::ranges::stable_sort(sorted, {},
                           [](const Seizure& s) { return std::pair(s.onset_s, s.end_s); });
  subject.seizures.clear();
  for (Seizure& seizure : sorted) {
    if (subject.seizures.empty()) {
      subject.seizures.push_back(std::move(seizure));
      continue;
    }
    Seizure& last = subject.seizures.back();
    if (last.onset_s == seizure.onset_s && last.end_s == seizure.end_s) {
      subject.notes.push_back(
          fmt::format("the seizure at {} s is listed twice, and counts once", seizure.onset_s));
    } else if (seizure.onset_s < last.end_s || seizure.onset_s == last.onset_s) {
      subject.warn(fmt::format("the seizures at {} s and {} s overlap, and count as one",
                               last.onset_s, seizure.onset_s));
    } else if (seizure.recording != last.recording &&
               seizure.onset_s <= last.end_s + kClockResolutionS) {
      subject.notes.push_back(fmt::format(
          "the seizure at {} s goes on in the next file, and counts once", last.onset_s));
    } else {
      subject.seizures.push_back(std::move(seizure));
      continue;
    }
    last.end_s = std::max(last.end_s, seizure.end_s);
  }
}

}  // namespace prodrome
