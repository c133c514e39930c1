// Finding a recording whose header gives the wrong unit or range.
#pragma once

#include <optional>
#include <vector>

#include "prodrome/dataset/subject.hpp"
#include "prodrome/formats/edf.hpp"

namespace prodrome {

/// What an EDF header says of the size of its EEG. It is that of the median channel.
struct DeclaredScale {
  const Recording* recording = nullptr;
  std::string unit;
  /// One digital step, and all the steps that a sample can hold.
  double step_uv = 0;
  double span_uv = 0;
};

/// Nothing if the recording has no EEG channel.
std::optional<DeclaredScale> declared_scale(const Recording& recording, const EdfHeader& header);

/// Throws if one of a subject's recordings is hundreds of times larger or smaller than the others,
/// both by its header and in its signal. No signal is read if the headers agree.
void require_one_scale(const std::vector<DeclaredScale>& scales);

}  // namespace prodrome
