// EDF is defined by Kemp et al. 1992, EDF+ by Kemp and Olivan 2003, and BDF by BioSemi.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "prodrome/core/encoding.hpp"
#include "prodrome/core/error.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/edf.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kBlockBytes = 256;
constexpr std::int64_t kMostSignals = 4096;
constexpr double kHighestRateHz = 1e6;
constexpr double kLargestPhysical = 1e15;
constexpr const char* kRemedy = "The header is damaged: copy or export the file again.";

/// One fixed-width field of the header.
struct Field {
  std::string_view bytes;
  std::size_t position;
  std::string_view name;

  [[nodiscard]] std::string text() const {
    return to_utf8(trim(bytes.substr(0, bytes.find('\0'))));
  }

  [[noreturn]] void fail(std::string_view fault) const {
    throw Error(fmt::format("byte {}", position),
                fmt::format("the {} {} {}", name, quote(text()), fault), kRemedy);
  }

  [[nodiscard]] double number(EdfHeader& header) const {
    std::string written = text();
    if (const std::size_t comma = written.find(','); comma != std::string::npos) {
      written[comma] = '.';
      const std::string note = "the header has decimal commas, which are read as points";
      if (std::find(header.notes.begin(), header.notes.end(), note) == header.notes.end()) {
        header.notes.push_back(note);
      }
    }
    const auto value = parse_number(written);
    if (!value || std::abs(*value) > kLargestPhysical) fail("is not a usable number");
    return *value;
  }

  [[nodiscard]] std::int64_t count(EdfHeader& header, std::int64_t lowest,
                                   std::int64_t highest = 99'999'999) const {
    const double value = number(header);
    if (value != std::floor(value) || value < static_cast<double>(lowest) ||
        value > static_cast<double>(highest)) {
      fail(fmt::format("is not a whole number from {} to {}", lowest, highest));
    }
    return static_cast<std::int64_t>(value);
  }
};

/// The three numbers of "dd.mm.yy" or "hh.mm.ss", whatever separates them; -1 where there is none.
std::array<int, 3> triple(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == ':' || c == '-' || c == '/'; }, '.');
  const auto parts = split(text, '.');
  std::array<int, 3> values = {-1, -1, -1};
  for (std::size_t i = 0; i < values.size() && parts.size() == values.size(); ++i) {
    values[i] = static_cast<int>(parse_integer(parts[i]).value_or(-1));
  }
  return values;
}

/// The day in EDF+'s "Startdate 02-AUG-1951 ...", which has the century.
std::optional<double> long_date(const std::string& recording) {
  const std::string upper = to_upper(recording);
  if (!upper.starts_with("STARTDATE ") || upper.size() < 21) return std::nullopt;
  const std::size_t month = std::string_view("JAN-FEB-MAR-APR-MAY-JUN-JUL-AUG-SEP-OCT-NOV-DEC-")
                                .find(upper.substr(13, 4));
  if (month % 4 != 0) return std::nullopt;
  return day_start(static_cast<int>(parse_integer(upper.substr(17, 4)).value_or(0)),
                   static_cast<int>(month / 4 + 1),
                   static_cast<int>(parse_integer(upper.substr(10, 2)).value_or(0)));
}

void read_start(const Field& date_field, const Field& time_field, EdfHeader& header) {
  const auto [day, month, year] = triple(date_field.text());
  const auto [hour, minute, second] = triple(time_field.text());
  const auto in_century = [d = day, m = month, y = year](int century) {
    return y < 0 || y > 99 ? std::nullopt : day_start(century + y, m, d);
  };
  auto midnight = in_century(year >= 85 ? 1900 : 2000);
  const auto full = long_date(header.recording);
  if (full && (!midnight || full == in_century(1900) || full == in_century(2000))) {
    midnight = full;
  } else if (header.recording.starts_with("Startdate ") &&
             !header.recording.starts_with("Startdate X") && midnight) {
    header.notes.emplace_back("the EDF+ date is broken or differs, so the plain date is used");
  }
  if (!midnight || hour < 0 || hour > 23 || minute < 0 || minute > 59 || second < 0 ||
      second > 99) {
    header.notes.emplace_back("the start date or time is impossible, so it counts as unknown");
    return;
  }
  if (second > 59) header.notes.emplace_back("the start's seconds are above 59, and carry over");
  header.start_clock_s = *midnight + hour * 3600 + minute * 60 + second;
}

void read_signals(std::string_view block, EdfHeader& header) {
  const std::size_t count = block.size() / kBlockBytes;
  for (std::size_t i = 0; i < count; ++i) {
    // Each field is stored for all signals before the next field starts.
    const auto field = [&](std::size_t before, std::size_t width, std::string_view name) {
      const std::size_t position = before * count + i * width;
      return Field{block.substr(position, width), kBlockBytes + position, name};
    };
    EdfSignal signal{field(0, 16, "label").text(), field(96, 8, "unit").text()};
    signal.samples_per_record = field(216, 8, "count of samples per record").count(header, 0);
    if (signal.samples_per_record == 0) {
      header.notes.push_back(
          fmt::format("signal {} has no samples, and is left out", quote(signal.label)));
      continue;
    }
    signal.byte_offset = header.record_bytes;
    header.record_bytes += signal.samples_per_record * header.sample_bytes;
    if (const std::string label = to_lower(signal.label);
        label == "edf annotations" || label == "bdf annotations") {
      header.annotation_signals.push_back(signal);
      continue;
    }
    const double physical_low = field(104, 8, "physical minimum").number(header);
    const double physical_high = field(112, 8, "physical maximum").number(header);
    const double digital_low = field(120, 8, "digital minimum").number(header);
    const double digital_high = field(128, 8, "digital maximum").number(header);
    signal.calibrated = std::abs(digital_high - digital_low) >= 1 && physical_high != physical_low;
    if (signal.calibrated) {
      signal.gain = (physical_high - physical_low) / (digital_high - digital_low);
      signal.offset = physical_low - signal.gain * digital_low;
    } else if (signal.label != "-" && signal.label != ".") {
      header.notes.push_back(
          fmt::format("signal {} has an empty range, so it has no scale", quote(signal.label)));
    }
    header.signals.push_back(signal);
  }
}

/// An editor that saves one character as two bytes, or two as one, moves every sample off its
/// place. The file is then a few bytes off whole records, and so is the end of the header's blank
/// padding.
void check_alignment(const InputFile& file, const EdfHeader& header) {
  constexpr std::size_t kPaddingBytes = 32;
  const std::size_t over = (file.size() - header.header_bytes) % header.record_bytes;
  if (over == 0) return;
  const std::size_t under = header.record_bytes - over;
  const auto is_blank = [&](std::size_t position, std::size_t count) {
    return file.read(position, count).find_first_not_of(' ') == std::string::npos;
  };
  const std::size_t end = header.header_bytes;
  const std::string whole = file.read(0, end);
  const bool has_wide = std::any_of(whole.begin(), whole.end(),
                                    [](unsigned char c) { return c >= 0xC2 || c == '\r'; });
  // A left-aligned first digit that has moved right leaves a blank in front of it.
  const bool moved_right = whole[kBlockBytes + (end / kBlockBytes - 1) * 216] == ' ';
  const bool grew = over < kPaddingBytes && (has_wide || moved_right) && is_blank(end, over);
  const bool shrank = under < kPaddingBytes &&
                      is_blank(end - kPaddingBytes, kPaddingBytes - under) &&
                      whole[end - under] != ' ' && !is_blank(end - under, under);
  if (grew || shrank) {
    throw Error(fmt::format("the header is {} bytes too {}, so every sample would be misread",
                            grew ? over : under, grew ? "long" : "short"),
                "A text editor does that when it saves a character such as a degree sign. Use the "
                "original file, and change headers with an EDF tool.");
  }
}

void count_records(std::int64_t declared, std::uint64_t data_bytes, CutOffFiles cut_off,
                   EdfHeader& header) {
  const std::size_t whole = data_bytes / header.record_bytes;
  const bool partial = data_bytes % header.record_bytes != 0;
  header.records = declared > 0 ? std::min<std::size_t>(declared, whole) : whole;
  if (declared <= 0) {
    header.notes.push_back(fmt::format(
        "the record count is {}, so the {} whole records in the file are used", declared, whole));
  } else if (partial && whole + 1 == static_cast<std::size_t>(declared)) {
    header.notes.emplace_back("the last record is cut short, and is left out");
  } else if (whole < static_cast<std::size_t>(declared)) {
    const std::string cause =
        fmt::format("the file is cut off: it holds {} of its {} records", whole, declared);
    if (cut_off == CutOffFiles::fail) {
      throw Error(cause, R"(Copy or download it again. If the recorder stopped early, set )"
                         R"(dataset.cut_off_files to "read".)");
    }
    header.notes.push_back(cause);
    header.surplus_records = static_cast<std::int64_t>(whole) - declared;
  } else if (const auto extra = data_bytes - header.records * header.record_bytes; extra > 0) {
    header.notes.push_back(fmt::format("{} bytes after the last record are ignored", extra));
    header.surplus_records = static_cast<std::int64_t>(whole) - declared;
  }
  if (header.records == 0) {
    throw Error("the file holds no whole record", "Copy it again, or move it out of the folder.");
  }
}

}  // namespace

EdfHeader read_edf_header(const InputFile& file, CutOffFiles cut_off) {
  const std::string fixed = file.read(0, std::min<std::uint64_t>(file.size(), kBlockBytes));
  const bool is_bdf = fixed.starts_with(
      "\xFF"
      "BIOSEMI");
  std::string version = fixed.substr(0, 8);
  std::erase_if(version, [](unsigned char c) { return c <= ' ' || c > '~'; });
  if (!is_bdf && version != "0") {
    throw Error(fixed.empty() ? "the file is empty" : "it does not start like an EDF or BDF file",
                "Download or export it again, or move it out of the folder.");
  }
  if (fixed.size() < kBlockBytes) throw Error("the header is cut off", "Copy the file again.");
  const auto field = [&](std::size_t position, std::size_t width, std::string_view name) {
    return Field{std::string_view(fixed).substr(position, width), position, name};
  };

  EdfHeader header;
  header.variant = is_bdf ? "BDF" : "EDF";
  const std::string plus = to_upper(fixed.substr(195, 2));
  if (plus == "+C" || plus == "+D") header.variant += plus;
  if (!is_bdf && trim(fixed.substr(0, 8)) != "0") {
    header.notes.emplace_back("the version field has a stray byte, which is ignored");
  }
  header.sample_bytes = is_bdf ? 3 : 2;
  header.patient = field(8, 80, "patient").text();
  header.recording = field(88, 80, "recording").text();
  read_start(field(168, 8, "date"), field(176, 8, "time"), header);

  const std::size_t signals = field(252, 4, "count of signals").count(header, 1, kMostSignals);
  header.header_bytes = (signals + 1) * kBlockBytes;
  if (file.size() < header.header_bytes) {
    throw Error("the header is cut off", "Copy or download the file again.");
  }
  read_signals(file.read(kBlockBytes, signals * kBlockBytes), header);
  if (header.record_bytes == 0) throw Error("no signal has any samples", kRemedy);
  check_alignment(file, header);

  const Field length = field(244, 8, "record length");
  header.record_s = length.number(header);
  for (std::size_t i = 0; i < header.signals.size(); ++i) {
    if (header.record_s <= 0 || header.record_s > kSecondsPerDay ||
        header.rate_hz(i) > kHighestRateHz) {
      length.fail("is over a day or gives a rate that is not between 0 and 1 MHz");
    }
  }

  const std::int64_t declared = field(236, 8, "count of records").count(header, -1);
  const std::uint64_t data_bytes = file.size() - header.header_bytes;
  const Field size = field(184, 8, "header size");
  if (size.count(header, 0) != static_cast<std::int64_t>(header.header_bytes)) {
    // The data's start is certain only if the records then end exactly with the file.
    if (data_bytes % header.record_bytes != 0) size.fail("does not fit the count of signals");
    header.notes.emplace_back("the header's size field is wrong, and is ignored");
  }
  count_records(declared, data_bytes, cut_off, header);
  return header;
}

}  // namespace prodrome
