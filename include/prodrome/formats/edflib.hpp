#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "prodrome/core/files.hpp"
#include "prodrome/core/matrix.hpp"
#include "prodrome/formats/edf.hpp"

namespace prodrome {

/// Throws, with EDFlib's reason, unless EDFlib opens the file.
void check_with_edflib(const std::filesystem::path& path);

struct EdfOutput {
  struct Channel {
    std::string label;
    /// Values run from -range to +range in 65,535 steps, and are clipped there.
    double range = 0;
  };
  std::vector<Channel> channels;
  std::string unit = "uV";
  double rate_hz = 0;
  /// Outside EDF's years, 1985 to 2084, only the time of day is kept.
  double start_clock_s = 0;
  std::string equipment;
  std::vector<EdfAnnotation> annotations;
};

/// Writes EDF+ through EDFlib, with no patient details. The file appears at `commit`.
class EdfWriter {
 public:
  EdfWriter(const std::filesystem::path& path, const EdfOutput& output);
  EdfWriter(const EdfWriter&) = delete;
  EdfWriter& operator=(const EdfWriter&) = delete;
  ~EdfWriter();

  /// `block` is channels by samples.
  void append(MatrixView block);
  /// EDF holds whole records, so the last one is filled up with zeros and an annotation says so.
  void commit();

 private:
  void declare(const EdfOutput& output);
  void write_record();
  void require(int status) const;
  int close();

  std::filesystem::path path_;
  PendingPath pending_;
  int handle_ = -1;
  double rate_hz_;
  std::vector<double> steps_per_unit_;
  std::size_t record_samples_ = 0;
  std::size_t filled_ = 0;
  std::size_t records_ = 0;
  std::vector<short> record_;
};

}  // namespace prodrome
