// The format is annot(5) in the WFDB Applications Guide: 16-bit words, least significant byte
// first, each a 6-bit code and the 10-bit number of samples since the last annotation.

#include "prodrome/formats/wfdb.hpp"

#include <fmt/core.h>

#include "prodrome/core/error.hpp"

namespace prodrome {

std::vector<WfdbAnnotation> parse_wfdb_annotations(std::string_view bytes) {
  constexpr int kSkip = 59;
  constexpr int kText = 63;
  std::size_t offset = 0;
  const auto next_word = [&] {
    if (offset + 2 > bytes.size()) {
      throw Error(fmt::format("byte {}", offset), "the annotations are cut off",
                  "Download the file again.");
    }
    offset += 2;
    return static_cast<std::uint32_t>(static_cast<unsigned char>(bytes[offset - 2]) |
                                      static_cast<unsigned char>(bytes[offset - 1]) << 8U);
  };

  std::vector<WfdbAnnotation> annotations;
  std::int64_t sample = 0;
  for (std::uint32_t word = next_word(); word != 0; word = next_word()) {
    const int code = static_cast<int>(word >> 10U);
    const std::uint32_t value = word & 0x3ffU;
    if (code == kSkip) {
      const std::uint32_t high = next_word();
      sample += static_cast<std::int32_t>(high << 16U | next_word());
    } else if (code == kText) {
      offset += value + value % 2;
    } else if (code < kSkip) {  // 60 to 62 only qualify the annotation before them
      sample += value;
      annotations.push_back({sample, code});
    }
  }
  return annotations;
}

}  // namespace prodrome
