#include "prodrome/formats/edflib.hpp"

#include <edflib.h>
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <memory>
#include <mutex>

#include "prodrome/core/error.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

constexpr int kDigitalRange = 32767;
/// EDFlib's unit of annotation times, and of record lengths.
constexpr double kAnnotationTicksPerSecond = 1e4;
constexpr double kRecordTicksPerSecond = 1e5;

/// EDFlib keeps its open files in one unguarded table.
std::mutex table_mutex;

const char* reason(int code) {
  switch (code) {
    case EDFLIB_FILE_CONTAINS_FORMAT_ERRORS:
      return "it breaks the EDF or BDF specification";
    case EDFLIB_FILE_IS_DISCONTINUOUS:
      return "it is discontinuous";
    default:
      return "it cannot be opened";
  }
}

/// Rounded up to three digits, which the header's eight characters hold exactly.
double printable_range(double range) {
  range = std::clamp(range, 1e-2, 9.99e6);
  const double unit = std::pow(10, std::floor(std::log10(range)) - 2);
  return std::ceil(range / unit) * unit;
}

}  // namespace

void check_with_edflib(const std::filesystem::path& path) {
  const auto header = std::make_unique<edf_hdr_struct>();
  const std::scoped_lock lock(table_mutex);
  if (edfopen_file_readonly(path.c_str(), header.get(), EDFLIB_READ_ALL_ANNOTATIONS) != 0) {
    throw Error(path.string(), fmt::format("EDFlib refuses it: {}", reason(header->filetype)),
                "Without --strict, tolerable faults are noted and the file is read.");
  }
  edfclose_file(header->handle);
}

EdfWriter::EdfWriter(const std::filesystem::path& path, const EdfOutput& output)
    : path_(path), pending_(path), rate_hz_(output.rate_hz) {
  {
    const std::scoped_lock lock(table_mutex);
    handle_ = edfopen_file_writeonly(pending_.temporary().c_str(), EDFLIB_FILETYPE_EDFPLUS,
                                     static_cast<int>(output.channels.size()));
  }
  try {
    require(handle_);
    declare(output);
  } catch (...) {
    close();
    throw;
  }
}

EdfWriter::~EdfWriter() { close(); }

void EdfWriter::declare(const EdfOutput& output) {
  // A record of about a second that holds a whole number of samples.
  record_samples_ = std::max<std::size_t>(1, std::lround(rate_hz_));
  const double record_s = static_cast<double>(record_samples_) / rate_hz_;
  require(edf_set_datarecord_duration(
      handle_, static_cast<int>(std::lround(record_s * kRecordTicksPerSecond))));
  record_.resize(record_samples_ * output.channels.size());
  for (int i = 0; i < static_cast<int>(output.channels.size()); ++i) {
    const double range = printable_range(output.channels[i].range);
    steps_per_unit_.push_back(kDigitalRange / range);
    require(edf_set_label(handle_, i, output.channels[i].label.c_str()));
    require(edf_set_physical_dimension(handle_, i, output.unit.c_str()));
    require(edf_set_samplefrequency(handle_, i, static_cast<int>(record_samples_)));
    require(edf_set_physical_maximum(handle_, i, range));
    require(edf_set_physical_minimum(handle_, i, -range));
    require(edf_set_digital_maximum(handle_, i, kDigitalRange));
    require(edf_set_digital_minimum(handle_, i, -kDigitalRange));
  }
  require(edf_set_equipment(handle_, output.equipment.c_str()));

  using namespace std::chrono;
  const double day = std::floor(output.start_clock_s / kSecondsPerDay);
  const double time = output.start_clock_s - day * kSecondsPerDay;
  const int second = static_cast<int>(time);
  year_month_day date{sys_days(days(static_cast<int>(day)))};
  if (date.year() < year(1985) || date.year() > year(2084)) date = year(1985) / 1 / 1;
  require(edf_set_startdatetime(handle_, static_cast<int>(date.year()),
                                static_cast<int>(static_cast<unsigned>(date.month())),
                                static_cast<int>(static_cast<unsigned>(date.day())), second / 3600,
                                second / 60 % 60, second % 60));
  require(edf_set_subsecond_starttime(handle_,
                                      static_cast<int>((time - second) * EDFLIB_TIME_DIMENSION)));
  for (const EdfAnnotation& annotation : output.annotations) {
    const auto ticks = [](double seconds) {
      return std::llround(seconds * kAnnotationTicksPerSecond);
    };
    require(edfwrite_annotation_utf8(handle_, ticks(annotation.onset_s),
                                     annotation.duration_s ? ticks(*annotation.duration_s) : -1,
                                     annotation.text.c_str()));
  }
}

void EdfWriter::append(MatrixView block) {
  for (std::size_t done = 0; done < block.columns;) {
    const std::size_t count = std::min(block.columns - done, record_samples_ - filled_);
    for (std::size_t c = 0; c < block.rows; ++c) {
      for (std::size_t i = 0; i < count; ++i) {
        const double steps = block(c, done + i) * steps_per_unit_[c];
        record_[c * record_samples_ + filled_ + i] = static_cast<short>(
            std::lrint(std::clamp<double>(steps, -kDigitalRange, kDigitalRange)));
      }
    }
    done += count;
    filled_ += count;
    if (filled_ == record_samples_) write_record();
  }
}

void EdfWriter::write_record() {
  require(edf_blockwrite_digital_short_samples(handle_, record_.data()));
  std::fill(record_.begin(), record_.end(), 0);
  filled_ = 0;
  ++records_;
}

void EdfWriter::commit() {
  if (filled_ > 0) {
    const double end_s = static_cast<double>(records_ * record_samples_ + filled_) / rate_hz_;
    require(edfwrite_annotation_utf8(handle_, std::llround(end_s * kAnnotationTicksPerSecond), -1,
                                     "Recording ends"));
    write_record();
  }
  require(close());
  // EDFlib does not report a failure of its last write.
  require(EdfFile(pending_.temporary()).header().records == records_ ? 0 : -1);
  pending_.commit();
}

int EdfWriter::close() {
  const std::scoped_lock lock(table_mutex);
  return handle_ < 0 ? 0 : edfclose_file(std::exchange(handle_, -1));
}

void EdfWriter::require(int status) const {
  if (status >= 0) return;
  throw Error(path_.string(), fmt::format("EDFlib cannot write it (code {})", status),
              "Check the free space and the permissions. EDFlib writes up to 640 channels.");
}

}  // namespace prodrome
