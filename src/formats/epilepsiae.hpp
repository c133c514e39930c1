// A block of the EPILEPSIAE database: a .head of key=value lines, and a .data of interleaved
// samples.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "prodrome/formats/edf.hpp"

namespace prodrome {

struct BlockHeader {
  /// It is a clock time, as in time_text.hpp.
  std::optional<double> start_clock_s;
  /// For each channel.
  std::size_t samples = 0;
  double rate_hz = 0;
  double microvolts_per_step = 1;
  std::size_t sample_bytes = 2;
  std::vector<std::string> channels;
  /// Faults that were tolerated, and how.
  std::vector<std::string> notes;
};

/// `text` is decoded already. Errors name the line.
BlockHeader parse_block_header(std::string_view text);

/// An open block. Threads may read from it at once. Errors name the file.
class BlockFile {
 public:
  BlockFile(const std::filesystem::path& head, const std::filesystem::path& data,
            CutOffFiles cut_off = CutOffFiles::fail);

  [[nodiscard]] const BlockHeader& header() const { return header_; }
  /// Reads `count` samples from `first` on, in microvolts, into one row for each of `channels`.
  void read(std::span<const std::size_t> channels, std::size_t first, std::size_t count,
            Matrix& block) const;

 private:
  BlockHeader header_;
  InputFile data_;
};

/// The .data beside a .head, in any letter case. It may not exist.
std::filesystem::path block_data_path(const std::filesystem::path& head);

}  // namespace prodrome
