// What the text of an event says about a seizure. The words that are known here spare the user a
// setting. No result rests on their being complete, since an unknown kind is never passed over.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace prodrome {

enum class Kind : std::uint8_t {
  unknown,
  /// It mentions a seizure without clearly being one, as "seizure?" and "SZ button" do.
  doubtful,
  seizure,
  end_of_seizure,
  other
};

struct EventKind {
  Kind is = Kind::unknown;
  /// Whether a seizure or an end has the word "seizure", and not only a type or "onset".
  bool is_named = false;
  /// Whether the text says no more than that it is a seizure, or its onset or end.
  bool is_plain = false;
  /// Whether a seizure has a type, such as "focal".
  bool has_type = false;
  /// Whether the text has only adjectives, such as "generalized", which a note may use of anything.
  bool is_adjective = false;
  /// Whether a seizure's text marks a moment, as "seizure onset" and "clinical seizure" do.
  bool is_mark = false;
  /// Whether the text rules a seizure out, as "PNES" and "artifact" do. "Sleep" does not,
  /// since it may also describe one.
  bool denies = false;
};

/// If `seizure_types` lists any kinds, those are seizures and no other is.
EventKind read_kind(std::string_view text, const std::vector<std::string>& seizure_types = {});

/// For a text such as "clip start" or "clip end": the words that both share, and which it is.
struct Bound {
  std::string of;
  bool is_start = false;
  bool is_end = false;
};
Bound read_bound(std::string_view text);

}  // namespace prodrome
