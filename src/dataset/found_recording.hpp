#pragma once

#include <string>
#include <vector>

#include "dataset/seizures/events.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// A recording that is not on a timeline yet: its stretches, seizures and events count from the
/// file's start, which is what its clock gives.
struct FoundRecording {
  Recording recording;
  std::vector<Seizure> seizures;
  /// For place_in_order: it starts where the previous one ends, plus `gap_s`.
  bool continues = false;
  double gap_s = 0;
  /// They become seizures on the timeline, since an onset and its end may be in different files.
  std::vector<Event> events;
  /// The shortest time that is a whole number of samples of every channel.
  double grain_s = 1;
  /// What the header calls the patient, if anything. It must reach no output.
  std::string patient;
};

/// The name of the recording in a file.
inline std::string recording_name(const std::filesystem::path& file) {
  return settled_name(file.stem().string());
}

}  // namespace prodrome
