#pragma once

#include "features/windows.hpp"

namespace prodrome::dsp {

struct Subband {
  std::string name;
  Windows* windows;
};

/// A discrete wavelet transform of each window, as PyWavelets' wavedec with symmetric ends.
struct SubbandOptions {
  enum class Wavelet { db1, db2, db3, db4, db5, db6, db7, db8 };

  Wavelet wavelet = Wavelet::db4;
  int levels = 4;
  std::vector<std::string> keep;

  void declare(Options& options);
  /// The kept sub-bands, from the finest detail to the approximation.
  [[nodiscard]] std::vector<Subband> attach(Windows& windows) const;
};

}  // namespace prodrome::dsp
