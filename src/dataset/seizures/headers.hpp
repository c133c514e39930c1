// What a column's header suggests. A header is only a hint, and the column's values decide.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace prodrome {

enum class Topic : std::uint8_t {
  none,
  subject,
  file,
  /// A run, a session or a day, from whose start times may count.
  part,
  onset,
  end,
  duration,
  /// A time or a date, which is the onset's if nothing else is.
  time,
  /// A bare unit, as in "Minutes", and the parts of a date.
  unit,
  year,
  month,
  day,
  /// The kind of event, a type that may be of an event or of a seizure, and that of a seizure.
  event,
  type,
  seizure_type,
  /// Yes or no: whether the row is a seizure, is to be used, or is to be left out.
  is_seizure,
  is_used,
  is_left_out,
  notes,
  /// An age, a side, a channel, a row's number and the like.
  detail
};

struct Hint {
  Topic topic = Topic::none;
  /// Whether the header has no word that is unknown.
  bool is_exact = true;
  /// Whether it is a time of the recording or of a clip, and whether of something else that is no
  /// seizure.
  bool is_of_file = false;
  bool is_foreign = false;
  /// Whether it says "start" or "end", and not whose.
  bool is_bare = false;
  /// Whether it has the word "onset", which no recording has.
  bool says_onset = false;
  /// Whether it has a word for a seizure, and whether it could be that of a count of seizures.
  bool says_seizure = false;
  bool may_count = false;
  /// "eeg" in "EEG onset".
  std::string witness;
  /// What a plain number is.
  std::optional<double> unit_s;
  bool counts_samples = false;
  /// What the last field of "1:30" is.
  std::optional<double> colon_unit_s;
  bool says_date = false;
  bool is_elapsed = false;
  bool is_utc = false;

  [[nodiscard]] bool is_of_seizure() const {
    return is_exact && !is_of_file && !is_foreign && !counts_samples;
  }
};

Hint read_header(std::string_view header);

/// The seconds in a unit such as "min".
std::optional<double> unit_named(const std::string& word);

}  // namespace prodrome
