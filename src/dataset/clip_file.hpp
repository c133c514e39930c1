// The MAT files of the two Kaggle competitions.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "prodrome/core/files.hpp"
#include "prodrome/dataset/samples.hpp"
#include "prodrome/formats/mat.hpp"

namespace prodrome {

/// The notes on clips whose hours are not known. Flags follow from these words, also in stored
/// files, so they must not change.
inline constexpr const char* kHoursAreGuessed =
    "the clips have no rate and no sequence number, so they are taken to have 400 Hz, and each six "
    "in the order of their numbers to be one hour";
inline constexpr const char* kHoursAreSplit =
    "the old test clips that have a class come without their hours, so each counts as an hour and "
    "a seizure of its own, and clips of one hour may fall in different folds";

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

/// Where any channel is not finite, all are zero, which marks a dropout.
class ClipReader final : public SampleReader {
 public:
  explicit ClipReader(const MatStruct& file);

  [[nodiscard]] const ClipHeader& header() const { return header_; }
  void read(std::size_t stretch, std::span<const std::size_t> channels, std::size_t first,
            std::size_t count, Matrix& block) const override;

 private:
  void fetch(std::size_t first, std::span<float> values) const;

  ClipHeader header_;
  /// The values in the file's order. Those of a large clip are in `spilled_` instead.
  std::vector<float> values_;
  std::optional<ScratchFile> spilled_;
};

}  // namespace prodrome
