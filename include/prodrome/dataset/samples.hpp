#pragma once

#include <memory>
#include <span>
#include <string>

#include "prodrome/core/matrix.hpp"
#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// A recording's samples, in microvolts where the file says what its unit is.
class SampleReader {
 public:
  virtual ~SampleReader() = default;
  /// Reads `count` samples of a stretch from `first` on, into one row of `block` for each of
  /// `channels`, which must share a rate.
  virtual void read(std::size_t stretch, std::span<const std::size_t> channels, std::size_t first,
                    std::size_t count, Matrix& block) const = 0;
  /// The same, for as many samples as `block` has columns.
  virtual void read_into(std::size_t stretch, std::span<const std::size_t> channels,
                         std::size_t first, MatrixSpan block) const;
};

/// Throws if the files are no longer the ones that `recording` describes.
std::unique_ptr<SampleReader> open_samples(const Recording& recording);

/// See Recording::fingerprint.
std::string fingerprint_files(const std::vector<std::filesystem::path>& files);
/// A hash of all of the recording's bytes.
std::string hash_recording(const Recording& recording);

}  // namespace prodrome
