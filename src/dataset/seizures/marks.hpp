// What the text of an annotation or an event says about a seizure.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "prodrome/dataset/subject.hpp"

namespace prodrome {

enum class Mark : std::uint8_t { none, onset, end, unclear };

/// Free text marks a seizure only if it says nothing else: "no seizure" and "seizure?" are unclear.
Mark read_mark(std::string_view text);

/// A value in a table's column of event types.
enum class EventType : std::uint8_t {
  unknown,
  /// The bare word, which implies that the column's other values are something else.
  seizure,
  kind_of_seizure,
  end_of_seizure,
  other
};

EventType read_event_type(std::string_view text);

struct SeizureMark {
  bool is_end = false;
  double in_file_s = 0;
  double length_s = 0;
  /// It must reach no output.
  std::string text;
  /// These are known once the recording is placed.
  double file_start_s = 0;
  std::string recording;
};

/// Adds the seizures that the marks describe to the subject. Onsets of different kinds that come
/// close together belong to one seizure, which lasts from the first of them to the last end.
void join_marks(std::vector<SeizureMark> marks, Subject& subject);

}  // namespace prodrome
