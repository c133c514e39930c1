#include "dataset/seizures/events.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "dataset/seizures/words.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// How far apart an electrical and a clinical mark of one seizure may be, and two presses of one
/// button.
constexpr double kBetweenWitnessesS = 300;
constexpr double kBetweenRepeatsS = 10;
/// An event that is shorter or longer does not have the length of a seizure.
constexpr double kShortestS = 3;
constexpr double kLongestS = 3600;

using Events = std::vector<const Event*>;

/// A seizure that is being put together.
struct Joined {
  const Event* first = nullptr;
  Seizure seizure;
  /// Whether a length gave its end, and whether an end mark did.
  bool has_length = false;
  bool is_closed = false;

  [[nodiscard]] bool has_end() const { return has_length || is_closed; }
};

/// Some systems give every mark a length of a second.
bool gives_length(const Event& event) {
  return event.span.length_s() > (event.kind.is_mark ? 1 : 0);
}

bool belongs_to(const Joined& joined, const Event& event) {
  const double time_s = event.span.start_s;
  const double since_onset_s = time_s - joined.seizure.onset_s;
  if (event.kind.is == Kind::end_of_seizure) {
    // A bare "end" may be that of anything.
    if (joined.has_end())
      return (event.kind.is_named || event.kind.is_mark) && time_s >= joined.seizure.end_s &&
             time_s - joined.seizure.end_s <= kBetweenWitnessesS;
    return since_onset_s <= kLongestS ||
           (event.kind.is_named && event.recording == joined.first->recording);
  }
  if (event.source == EventSource::seizure_list) return false;
  if (joined.has_end()) return !gives_length(event) && time_s <= joined.seizure.end_s;
  const bool is_other_witness = (event.kind.is_mark || joined.first->kind.is_mark) &&
                                words_of(event.text) != words_of(joined.first->text);
  return since_onset_s <= (is_other_witness ? kBetweenWitnessesS : kBetweenRepeatsS);
}

/// An end without an onset shows that a seizure is missing, unless the recording began during it.
void check_lone_end(const Event& end, const std::vector<Joined>& earlier, Subject& subject) {
  if (!end.kind.is_named || (!earlier.empty() && end.span.start_s <= earlier.back().seizure.end_s))
    return;
  const auto recording = std::ranges::find(subject.recordings, end.recording, &Recording::name);
  if (recording == subject.recordings.end() || end.source == EventSource::event_list ||
      end.span.start_s - recording->whole().start_s > kBetweenWitnessesS) {
    throw Error(end.place,
                "the event marks the end of a seizure, and none before it marks its onset",
                "Add the onset. Or list the kinds that mark onsets, as in " +
                    table_setting("seizure_types", Json::Array{"seizure onset"}) + ".");
  }
  subject.warn(fmt::format(
      "{} starts during a seizure whose onset is unknown, and which is not used", end.recording));
}

std::vector<Joined> join_marks(const std::vector<Event>& events, Subject& subject) {
  std::vector<Joined> all;
  for (const Event& event : events) {
    const bool is_end = event.kind.is == Kind::end_of_seizure;
    if (!is_end && event.kind.is != Kind::seizure) continue;
    const auto [start_s, end_s] = event.span;
    if (all.empty() || subject.part_at(start_s) != subject.part_at(all.back().seizure.onset_s) ||
        !belongs_to(all.back(), event)) {
      if (is_end) {
        check_lone_end(event, all, subject);
      } else {
        all.push_back({&event, {start_s, end_s, event.recording}, gives_length(event)});
      }
      continue;
    }
    Joined& joined = all.back();
    if (!is_end || joined.is_closed) {
      subject.notes.push_back(fmt::format("the mark at {} s is joined to the seizure at {} s",
                                          start_s, joined.seizure.onset_s));
    }
    joined.seizure.end_s = is_end ? start_s : std::max(joined.seizure.end_s, end_s);
    joined.has_length = joined.has_length || (!is_end && gives_length(event));
    joined.is_closed = joined.is_closed || is_end;
  }
  return all;
}

/// Whether a time lies in a seizure or just after it, where notes on that seizure stand.
bool is_part_of(const std::vector<Joined>& seizures, double time_s) {
  constexpr double kAftermathS = 60;
  const auto next = std::ranges::upper_bound(seizures, time_s, {},
                                             [](const Joined& j) { return j.seizure.onset_s; });
  return next != seizures.begin() && time_s <= std::prev(next)->seizure.end_s + kAftermathS;
}

/// The events of unknown kinds that lie outside the seizures and have the form of one.
Events possible_seizures(const Events& unknown, const std::vector<Joined>& seizures) {
  const bool all_are_instants =
      !seizures.empty() && std::ranges::none_of(seizures, &Joined::has_end);
  Events possible;
  std::map<std::string, const Event*> started;
  for (const Event* event : unknown) {
    const double length_s = event->span.length_s();
    const Bound bound = read_bound(event->text);
    const Event* start = bound.is_end ? std::exchange(started[bound.of], nullptr) : nullptr;
    if (start != nullptr && event->span.start_s - start->span.start_s <= kLongestS)
      possible.push_back(start);
    if (is_part_of(seizures, event->span.start_s) || length_s > kLongestS) continue;
    if (event->kind.is == Kind::doubtful || length_s >= kShortestS || all_are_instants ||
        (seizures.empty() && event->source == EventSource::event_list)) {
      possible.push_back(event);
    } else if (bound.is_start && !bound.of.empty() && !is_in(bound.of, " rec record video eeg ")) {
      started[bound.of] = event;
    }
  }
  return possible;
}

/// The events' texts, the commonest first.
std::vector<std::pair<std::string, std::size_t>> count_kinds(const Events& events) {
  std::map<std::string, std::size_t> counts;
  for (const Event* event : events) ++counts[event->text];
  std::vector<std::pair<std::string, std::size_t>> kinds(counts.begin(), counts.end());
  std::ranges::stable_sort(kinds, std::greater(), [](const auto& kind) { return kind.second; });
  return kinds;
}

/// As `the events whose "type" is "spike" (12), "nurse" (1)`.
std::string named(const Events& events) {
  constexpr std::size_t kShown = 12;
  const auto kinds = count_kinds(events);
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(kinds.size(), kShown); ++i)
    names.push_back(fmt::format("{} ({})", quote(kinds[i].first), kinds[i].second));
  if (kinds.size() > kShown) names.push_back(fmt::format("and {} more", kinds.size() - kShown));
  const std::string& column = events.front()->column;
  if (column.empty() && events.front()->source == EventSource::sidecar)
    return "the events, which have no trial_type or eventType,";
  return fmt::format("the events whose {} is {}", column.empty() ? "text" : quote(column),
                     join(names));
}

/// Words that may be stored about the events. An annotation's text goes to the terminal alone.
std::string tell(const Events& events, const std::string& verdict, const Subject& subject) {
  if (events.front()->source != EventSource::annotation) return named(events) + " " + verdict;
  log_warning(fmt::format("{}: {} {}", subject.name, named(events), verdict));
  return fmt::format("{} annotations {}", events.size(), verdict);
}

[[noreturn]] void refuse(const Events& possible, const Events& seizures, const Subject& subject) {
  Json::Array types;
  if (possible.front()->source != EventSource::annotation) {
    for (const auto& [text, count] : count_kinds(seizures)) types.emplace_back(text);
  }
  if (types.empty()) types.emplace_back("seizure");
  throw Error(possible.front()->place, tell(possible, "could be seizures", subject),
              "List every kind that is one, in any subject, as in " +
                  table_setting("seizure_types", types) + ".");
}

}  // namespace

void take_events(std::vector<Event> events, Subject& subject, bool expects_ends) {
  std::ranges::stable_sort(events, {}, [](const Event& event) { return event.span.start_s; });
  const std::vector<Joined> seizures = join_marks(events, subject);
  const auto those = [&](auto test) {
    Events chosen;
    for (const Event& event : events) {
      if (event.source != EventSource::seizure_list && test(event)) chosen.push_back(&event);
    }
    return chosen;
  };
  const Events unknown = those(
      [](const Event& e) { return e.kind.is == Kind::unknown || e.kind.is == Kind::doubtful; });
  if (const Events possible = possible_seizures(unknown, seizures); !possible.empty())
    refuse(possible, those([](const Event& e) { return e.kind.is == Kind::seizure; }), subject);

  const auto report = [&](const Events& chosen, const std::string& verdict) {
    if (chosen.empty()) return;
    const std::string note = tell(chosen, verdict, subject);
    if (chosen.front()->source != EventSource::annotation) return subject.warn(note);
    subject.notes.push_back(note);
  };
  report(unknown, "are of unknown kinds, and count as no seizures");
  report(those([](const Event& e) {
           return e.kind.is == Kind::seizure && !e.kind.is_named && !e.kind.has_type &&
                  e.kind.is_mark;
         }),
         "count as the onsets of seizures");
  // A dataset's own background and the like are no news, but a seizure that is left out is.
  report(those([](const Event& e) {
           return e.kind.is == Kind::other &&
                  (e.source == EventSource::event_list || read_kind(e.text).is == Kind::seizure);
         }),
         "count as no seizures");
  for (const Joined& joined : seizures) subject.seizures.push_back(joined.seizure);
  const auto endless = std::ranges::count_if(seizures, [](const Joined& joined) {
    return joined.seizure.end_s == joined.seizure.onset_s;
  });
  if (endless > 0 && expects_ends) {
    subject.warn(
        fmt::format("{} seizures have no end or duration, and are taken to end at once", endless));
  }
}

std::string table_setting(const std::string& key, const Json& value) {
  return fmt::format("dataset.seizure_table.{}={}", key, value.dump());
}

}  // namespace prodrome
