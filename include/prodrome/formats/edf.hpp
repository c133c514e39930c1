#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/matrix.hpp"

namespace prodrome {

struct EdfSignal {
  std::string label;
  std::string unit;
  std::size_t samples_per_record = 0;
  /// Where its samples start in each record.
  std::size_t byte_offset = 0;
  /// physical = gain × digital + offset. Samples outside the declared range are not clamped.
  double gain = 1;
  double offset = 0;
  /// False if a declared range is empty, as for a dummy channel. It then reads as digital values.
  bool calibrated = true;
};

/// The header of an EDF, EDF+, BDF or BDF+ file, checked against the file's size.
struct EdfHeader {
  /// "EDF", "EDF+C", "EDF+D", or the same with BDF.
  std::string variant;
  /// These two may identify a person.
  std::string patient;
  std::string recording;
  /// This clock time is absent if the date or time is impossible.
  std::optional<double> start_clock_s;
  std::size_t header_bytes = 0;
  std::size_t sample_bytes = 2;
  std::size_t record_bytes = 0;
  std::size_t records = 0;
  double record_s = 0;
  std::vector<EdfSignal> signals;
  std::vector<EdfSignal> annotation_signals;
  /// Faults that were tolerated, and how.
  std::vector<std::string> notes;
  /// The whole records that the file has beyond its header's count, which are not read; negative if
  /// it is cut off.
  std::int64_t surplus_records = 0;

  [[nodiscard]] double rate_hz(std::size_t signal) const {
    return static_cast<double>(signals[signal].samples_per_record) / record_s;
  }
};

/// What to do with a file that ends before its header says: a broken download, or a recorder that
/// stopped early.
enum class CutOffFiles { fail, read };

EdfHeader read_edf_header(const InputFile& file, CutOffFiles cut_off = CutOffFiles::fail);

/// Consecutive records without a gap.
struct EdfStretch {
  std::size_t first_record = 0;
  std::size_t records = 0;
  /// From the file's first sample.
  double start_s = 0;
};

struct EdfAnnotation {
  /// From the file's first sample.
  double onset_s = 0;
  std::optional<double> duration_s;
  std::string text;
};

/// The size of one `unit` in microvolts, if it is a voltage.
std::optional<double> microvolts_per(std::string_view unit);

/// An open recording. Threads may read from it at once. Errors name the file.
class EdfFile {
 public:
  explicit EdfFile(const std::filesystem::path& path, CutOffFiles cut_off = CutOffFiles::fail);

  /// Its start includes the fraction of a second that EDF+ keeps in the first record.
  [[nodiscard]] const EdfHeader& header() const { return header_; }
  /// One stretch, unless the records' time stamps show gaps.
  [[nodiscard]] const std::vector<EdfStretch>& stretches() const { return stretches_; }
  /// Reads a little of every record.
  [[nodiscard]] std::vector<EdfAnnotation> annotations() const;

  enum class Unit { as_stored, microvolts };
  /// Reads `count` samples from `first` on, counted through the file's records, into one row of
  /// `block` for each of `signals`, which must share a rate. A `hasher` of `file()` is shown the
  /// bytes.
  void read(std::span<const std::size_t> signals, std::size_t first, std::size_t count, Unit unit,
            Matrix& block, FileHasher* hasher = nullptr) const;
  /// The same, for as many samples as `block` has columns.
  void read_into(std::span<const std::size_t> signals, std::size_t first, Unit unit,
                 MatrixSpan block, FileHasher* hasher = nullptr) const;
  [[nodiscard]] const InputFile& file() const { return file_; }

 private:
  [[nodiscard]] std::optional<double> record_time(std::size_t record) const;
  void find_stretches();

  InputFile file_;
  EdfHeader header_;
  /// In each signal's unit, or 1 if that is no voltage.
  std::vector<double> microvolts_;
  double first_record_s_ = 0;
  std::vector<EdfStretch> stretches_;
};

}  // namespace prodrome
