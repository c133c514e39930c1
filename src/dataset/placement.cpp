#include "dataset/placement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

/// Headers give whole seconds, so files that follow each other can seem to overlap by one.
constexpr double kClockResolutionS = 1;
constexpr double kNominalGapS = 3600;

/// A double holds a date to a quarter of a microsecond, and differences must not show that.
double to_microsecond(double seconds) { return std::round(seconds * 1e6) / 1e6; }

double timeline_end(const Subject& subject) {
  if (subject.recordings.empty()) return 0;
  return subject.recordings.back().span().end_s;
}

void append(Subject& subject, FoundRecording found, double start_s) {
  for (Interval& stretch : found.recording.stretches) {
    stretch = {start_s + stretch.start_s, start_s + stretch.end_s};
  }
  for (const Seizure& seizure : found.seizures) {
    subject.seizures.push_back(
        {start_s + seizure.onset_s, start_s + seizure.end_s, found.recording.name});
  }
  subject.recordings.push_back(std::move(found.recording));
}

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

double overlap_s(const FoundRecording& earlier, const FoundRecording& later) {
  return *earlier.recording.clock_s + earlier.recording.span().end_s - *later.recording.clock_s;
}

}  // namespace

void place_in_order(Subject& subject, std::vector<FoundRecording> found) {
  check_names(found);
  for (FoundRecording& item : found) {
    double start_s = timeline_end(subject) + item.gap_s;
    if (!item.continues && !subject.recordings.empty()) {
      start_s = std::ceil(start_s) + kNominalGapS;
      subject.joins_s.push_back(start_s - kNominalGapS / 2);
    }
    append(subject, std::move(item), start_s);
  }
  settle_seizures(subject);
}

void place_by_clock(Subject& subject, std::vector<FoundRecording> found) {
  check_names(found);
  const auto give_up = [&](const std::string& why) {
    if (found.size() > 1) {
      subject.notes.push_back(why + ", so the recordings are in file order, with unknown spacing");
    }
    place_in_order(subject, std::move(found));
  };
  std::set<double> days;
  for (const FoundRecording& item : found) {
    if (!item.recording.clock_s) return give_up(item.recording.name + " has no start time");
    days.insert(std::floor(*item.recording.clock_s / kSecondsPerDay));
  }

  std::vector<FoundRecording> sorted = found;
  std::stable_sort(sorted.begin(), sorted.end(), [](const auto& a, const auto& b) {
    return a.recording.clock_s < b.recording.clock_s;
  });
  for (std::size_t i = 1; i < sorted.size(); ++i) {
    const Recording& earlier = sorted[i - 1].recording;
    const Recording& later = sorted[i].recording;
    const double overlap = overlap_s(sorted[i - 1], sorted[i]);
    if (overlap <= kClockResolutionS) continue;
    if (days.size() == 1) return give_up("the start times share one date and overlap");
    throw Error(later.files.front().string(),
                fmt::format("it starts {} s before {} ends", to_microsecond(overlap), earlier.name),
                "Remove the copy, or correct the start time in the header.");
  }

  const double zero_s = sorted.empty() ? 0 : *sorted.front().recording.clock_s;
  for (FoundRecording& item : sorted) {
    double start_s = to_microsecond(*item.recording.clock_s - zero_s);
    if (const double early_s = timeline_end(subject) - start_s; early_s > 0) {
      start_s = timeline_end(subject);
      subject.notes.push_back(fmt::format("{}: moved by {:.3g} s, to start as the last file ends",
                                          item.recording.name, early_s));
    }
    append(subject, std::move(item), start_s);
  }
  settle_seizures(subject);
}

void check_within(const Seizure& seizure, const Recording& recording) {
  const double length_s = recording.span().length_s();
  if (seizure.end_s < seizure.onset_s) {
    throw Error("the seizure ends before its onset", "Correct its times.");
  }
  if (seizure.onset_s < 0 || seizure.onset_s > length_s ||
      seizure.end_s > length_s + kClockResolutionS) {
    throw Error(fmt::format("the seizure from {} s to {} s is outside {}, which lasts {} s",
                            seizure.onset_s, seizure.end_s, recording.name, length_s),
                "Correct its times, which count from the start of that file.");
  }
}

void settle_seizures(Subject& subject) {
  std::vector<Seizure> sorted = std::move(subject.seizures);
  std::sort(sorted.begin(), sorted.end(), [](const Seizure& a, const Seizure& b) {
    return std::tie(a.onset_s, a.end_s) < std::tie(b.onset_s, b.end_s);
  });
  subject.seizures.clear();
  for (Seizure& seizure : sorted) {
    const Seizure* last = subject.seizures.empty() ? nullptr : &subject.seizures.back();
    if (last != nullptr && last->onset_s == seizure.onset_s && last->end_s == seizure.end_s) {
      subject.notes.push_back(
          fmt::format("the seizure at {} s is listed twice, and counts once", seizure.onset_s));
    } else if (last != nullptr && seizure.onset_s < last->end_s) {
      throw Error(fmt::format("the seizures at {} s and {} s on the timeline of {} overlap",
                              last->onset_s, seizure.onset_s, quote(subject.name)),
                  "Correct their times, or list them as one.");
    } else {
      subject.seizures.push_back(std::move(seizure));
    }
  }
}

}  // namespace prodrome
