// The MAT files of the two Kaggle competitions.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "prodrome/core/matrix.hpp"
#include "prodrome/formats/mat.hpp"

namespace prodrome {

struct ClipHeader {
  double rate_hz = 0;
  std::vector<std::string> channels;
  std::size_t samples = 0;
  /// Its place in its hour, from 1 to 6. Test clips have none.
  std::optional<int> sequence;
  /// Melbourne stores time by channels, and AES channels by time.
  bool time_in_rows = false;
  bool rate_is_assumed = false;
};

/// Errors do not name the file.
ClipHeader read_clip_header(const MatStruct& file);
/// Channels by samples. Where any channel is not finite, all are zero, which marks a dropout.
Matrix read_clip_samples(const MatStruct& file);

}  // namespace prodrome
