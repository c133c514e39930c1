#pragma once

#include <cstddef>
#include <vector>

namespace prodrome::dsp {

/// The butterflies that make a complex transform of this length, the largest last. Empty for a
/// length below 2, or with a prime factor above 5.
inline std::vector<std::size_t> radices(std::size_t length, bool with_eights = true) {
  std::vector<std::size_t> found;
  for (const std::size_t radix : {8, 4, 2, 3, 5}) {
    if (radix == 8 && !with_eights) continue;
    while (length > 1 && length % radix == 0 && !(radix == 8 && length % 32 == 16)) {
      found.insert(found.begin(), radix);
      length /= radix;
    }
  }
  return length == 1 ? found : std::vector<std::size_t>();
}

}  // namespace prodrome::dsp
