#include "prodrome/formats/edf.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "formats/edf_samples.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/error.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

constexpr char kDurationMark = 0x15;
constexpr char kTextEnd = 0x14;

std::optional<double> annotation_seconds(std::string_view text) {
  constexpr double kLatest = 1e9;
  std::string number(text);
  std::replace(number.begin(), number.end(), ',', '.');
  const auto value = parse_number(number);
  return value && std::abs(*value) < kLatest ? value : std::nullopt;
}

/// "+onset[<21>duration]", as an annotation without a text.
std::optional<EdfAnnotation> read_times(std::string_view text, double zero_s) {
  const auto times = split(text, kDurationMark);
  const auto onset = annotation_seconds(times[0]);
  if (!onset) return std::nullopt;
  return EdfAnnotation{*onset - zero_s,
                       times.size() > 1 ? annotation_seconds(times[1]) : std::nullopt};
}

/// Adds the annotations of one list: "+onset[<21>duration]<20>text<20>text<20>".
void parse_annotation_list(std::string_view list, double zero_s,
                           std::vector<EdfAnnotation>& annotations) {
  const auto parts = split(list, kTextEnd);
  std::optional<EdfAnnotation> timed = read_times(parts[0], zero_s);
  if (!timed || parts.size() < 2) {
    throw Error("an annotation has no readable onset",
                "Export the file again, or give its seizures in a table.");
  }
  // Nihon Kohden writes no zero byte after the record's time stamp, nor between the later lists.
  const bool runs_on = parts[1].empty();
  for (std::size_t i = 1; i < parts.size(); ++i) {
    const bool may_be_times = runs_on && i + 1 < parts.size() && !parts[i + 1].empty() &&
                              (parts[i].starts_with('+') || parts[i].starts_with('-'));
    if (auto next = may_be_times ? read_times(parts[i], zero_s) : std::nullopt) {
      timed = std::move(next);
    } else if (!parts[i].empty()) {
      annotations.push_back({timed->onset_s, timed->duration_s, to_utf8(parts[i])});
    }
  }
}

}  // namespace

EdfFile::EdfFile(const std::filesystem::path& path, CutOffFiles cut_off) : file_(path) {
  at_place(path.string(), [&] {
    header_ = read_edf_header(file_, cut_off);
    find_stretches();
  });
  for (const EdfSignal& signal : header_.signals)
    microvolts_.push_back(microvolts_per(signal.unit).value_or(1));
}

std::optional<double> EdfFile::record_time(std::size_t record) const {
  if (header_.annotation_signals.empty()) return std::nullopt;
  const EdfSignal& signal = header_.annotation_signals.front();
  const std::string start =
      file_.read(header_.header_bytes + record * header_.record_bytes + signal.byte_offset,
                 std::min<std::size_t>(signal.samples_per_record * header_.sample_bytes, 64));
  // The time stamp is a list whose first text is empty.
  const std::size_t end = start.find(kTextEnd);
  if (end == std::string::npos || start[end + 1] != kTextEnd) return std::nullopt;
  return annotation_seconds(split(std::string_view(start).substr(0, end), kDurationMark)[0]);
}

void EdfFile::find_stretches() {
  stretches_ = {{0, header_.records, 0}};
  if (header_.signals.empty()) return;
  first_record_s_ = record_time(0).value_or(0);
  if (header_.start_clock_s) *header_.start_clock_s += first_record_s_;

  // Writers round their time stamps, so a gap is at least half a sample and a millisecond.
  double fastest_hz = 0;
  for (std::size_t i = 0; i < header_.signals.size(); ++i) {
    fastest_hz = std::max(fastest_hz, header_.rate_hz(i));
  }
  const double tolerance = std::max(0.5 / fastest_hz, 1e-3);
  const auto lateness = [&](std::size_t record, double time) {
    const EdfStretch& last = stretches_.back();
    return time - first_record_s_ - last.start_s -
           static_cast<double>(record - last.first_record) * header_.record_s;
  };

  if (!header_.variant.ends_with("+D")) {
    // Some writers call every file continuous. The last record tells.
    const auto last = record_time(header_.records - 1);
    if (!last || lateness(header_.records - 1, *last) < std::max(tolerance, 0.1)) return;
    header_.notes.emplace_back("it is marked continuous, but its time stamps show gaps, and count");
  }
  for (std::size_t record = 1; record < header_.records; ++record) {
    const auto time = record_time(record);
    if (!time || lateness(record, *time) < -tolerance) {
      throw Error(fmt::format("record {}", record + 1),
                  time ? "it starts before the previous record ends"
                       : "the file has gaps, and this record has no time stamp",
                  "Export the file again: without the stamps, every later time would be wrong.");
    }
    if (lateness(record, *time) > tolerance) {
      stretches_.back().records = record - stretches_.back().first_record;
      stretches_.push_back({record, header_.records - record, *time - first_record_s_});
    }
  }
}

std::vector<EdfAnnotation> EdfFile::annotations() const {
  std::vector<EdfAnnotation> annotations;
  if (header_.annotation_signals.empty()) return annotations;
  std::size_t record = 0;
  try {
    for (; record < header_.records; ++record) {
      for (const EdfSignal& signal : header_.annotation_signals) {
        const std::string bytes =
            file_.read(header_.header_bytes + record * header_.record_bytes + signal.byte_offset,
                       signal.samples_per_record * header_.sample_bytes);
        for (const std::string_view list : split(trim(bytes), '\0')) {
          if (!list.empty()) parse_annotation_list(list, first_record_s_, annotations);
        }
      }
    }
  } catch (Error& error) {
    error.add_place(fmt::format("{}: record {}", file_.path().string(), record + 1));
    throw;
  }
  return annotations;
}

void EdfFile::read(std::span<const std::size_t> signals, std::size_t first, std::size_t count,
                   Unit unit, Matrix& block, FileHasher* hasher) const {
  block.reshape(signals.size(), count);
  read_into(signals, first, unit, block.span(), hasher);
}

void EdfFile::read_into(std::span<const std::size_t> signals, std::size_t first, Unit unit,
                        MatrixSpan block, FileHasher* hasher) const {
  if (signals.empty() || block.columns == 0) return;
  const std::size_t per_record = header_.signals.at(signals[0]).samples_per_record;
  const auto decode = header_.sample_bytes == 2 ? decode_16 : decode_24;

  // Short records are read several at a time. Of a long one, only the wanted samples are read.
  constexpr std::size_t kChunkBytes = 1U << 18U;
  const std::size_t chunk_records = kChunkBytes / header_.record_bytes;
  const std::size_t end = first + block.columns;
  thread_local std::string bytes;  // a new one would be filled with zeros for every block
  for (std::size_t from = first; from < end;) {
    const std::size_t record = from / per_record;
    const std::size_t to =
        std::min(end, (record + std::max<std::size_t>(chunk_records, 1)) * per_record);
    const std::size_t offset = header_.header_bytes + record * header_.record_bytes;
    if (chunk_records > 0) {
      bytes.resize(((to - 1) / per_record + 1 - record) * header_.record_bytes);
      file_.read(offset, bytes.data(), bytes.size());
      if (hasher != nullptr) hasher->see(offset, bytes);
    }
    // Row by row, since a processor fetches ahead of long runs only.
    for (std::size_t row = 0; row < signals.size(); ++row) {
      const EdfSignal& signal = header_.signals.at(signals[row]);
      const double scale = unit == Unit::microvolts ? microvolts_[signals[row]] : 1;
      std::size_t skipped = from - record * per_record;
      for (std::size_t t = from, start = signal.byte_offset; t < to;
           start += header_.record_bytes) {
        const std::size_t taken = std::min(per_record - skipped, to - t);
        const std::size_t place = start + std::exchange(skipped, 0) * header_.sample_bytes;
        if (chunk_records == 0) bytes = file_.read(offset + place, taken * header_.sample_bytes);
        decode(bytes.data() + (chunk_records == 0 ? 0 : place), taken, signal.gain * scale,
               signal.offset * scale, block.row(row) + (t - first));
        t += taken;
      }
    }
    from = to;
  }
}

}  // namespace prodrome
