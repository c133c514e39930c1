#pragma once

#include <cstddef>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace prodrome {

/// Windows of a signal. They are too large to pass through folds, pools and balancing, so they stay
/// in their files, and only a model reads their samples.
struct RawWindows {
  /// A .npy file of samples by channels.
  struct File {
    std::filesystem::path path;
    /// Equal for files that give the same windows.
    std::string hash;
  };
  struct Place {
    /// A position in `files`.
    std::size_t file = 0;
    std::size_t first_sample = 0;
  };

  std::string signal;
  std::vector<std::string> channels;
  double rate_hz = 0;
  std::size_t window_samples = 0;
  std::vector<File> files;
  /// One for each window.
  std::vector<Place> places;

  /// The given windows, in the given order, with only the files that they lie in.
  [[nodiscard]] RawWindows subset(std::span<const std::size_t> windows) const;
  /// Adds windows of the same signal and shape.
  void append(const RawWindows& more);
};

}  // namespace prodrome
