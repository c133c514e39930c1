#pragma once

#include <filesystem>

#include "prodrome/formats/mat_writer.hpp"

namespace prodrome::test {

struct ClipFile {
  bool melbourne = false;
  MatVersion version = MatVersion::plain;
  double rate_hz = 100;
  /// 0 leaves the field out, as in a test clip.
  int sequence = 0;
};

/// Writes `samples`, channels by time, as a Kaggle clip.
void write_clip(const std::filesystem::path& path, const ClipFile& clip, const Matrix& samples);

}  // namespace prodrome::test
