#include "pipeline/recordings/export_mark.hpp"

#include "prodrome/core/files.hpp"

namespace prodrome {

bool was_exported_looking_ahead(const Recording& recording) {
  // Where EDF keeps the identification of the recording.
  constexpr std::size_t kFieldStart = 88;
  constexpr std::size_t kFieldBytes = 80;
  if (recording.format != RecordingFormat::edf) return false;
  const std::string field = InputFile(recording.files.front()).read(kFieldStart, kFieldBytes);
  return field.find(kLooksAheadMark) != std::string::npos;
}

}  // namespace prodrome
