// The one way from events to seizures. Seizure tables, BIDS's events, EDF+ annotations and TUSZ's
// labels only yield events.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "dataset/seizures/kinds.hpp"
#include "prodrome/core/json.hpp"
#include "prodrome/dataset/subject.hpp"

namespace prodrome {

enum class EventSource : std::uint8_t {
  /// Each row of the user's table is one seizure, or else says what kind of event it is.
  seizure_list,
  event_list,
  /// A dataset's own table of events.
  sidecar,
  /// An annotation in a recording. Its text may name people, so no file may hold it.
  annotation
};

struct Event {
  /// On the timeline, or in the file while that is not placed yet.
  Interval span;
  std::string text;
  EventKind kind;
  EventSource source = EventSource::sidecar;
  /// Its file and line, and the header of the column with its text.
  std::string place;
  std::string column;
  std::string recording;
};

/// Adds the seizures that the events describe to the subject, and reports the other kinds. Throws
/// if an event of an unknown kind could be a seizure. If it `expects_ends`, it warns of seizures
/// that have none.
void take_events(std::vector<Event> events, Subject& subject, bool expects_ends = true);

/// The setting that gives a key of dataset.seizure_table this value, as --set takes it.
std::string table_setting(const std::string& key, const Json& value);

}  // namespace prodrome
