#include "dataset/layouts/chb_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "dataset/errata.hpp"
#include "dataset/layouts/keyed_lines.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

constexpr const char* kRemedy = "Correct the summary, or download it again.";

double read_seconds(std::string_view value) {
  std::string number = to_lower(value);
  number = trim(std::string_view(number).substr(0, number.find('s')));
  // Three digits after a comma could be thousands.
  const std::size_t comma = number.find(',');
  if (comma != std::string::npos && number.size() - comma != 4) number[comma] = '.';
  if (const auto seconds = parse_number(number)) return *seconds;
  if (const auto seconds = parse_hms(number)) return *seconds;
  throw Error(fmt::format("{} is not a number of seconds", quote(value)), kRemedy);
}

class SummaryReader {
 public:
  explicit SummaryReader(std::vector<std::string>& notes) : notes_(notes) {}

  void read(const KeyedLine& line) {
    if (line.key == "file name") return start_file(line);
    const bool is_count = line.key == "number of seizures in file";
    const bool is_start = line.key == "seizure start time";
    if (!is_count && !is_start && line.key != "seizure end time") return;
    if (entries_.empty()) throw Error("no file is named before this line", kRemedy);
    if (is_count) {
      if (declared_) throw Error("the file has a second count of seizures", kRemedy);
      declared_ = parse_integer(line.value);
      if (!declared_) throw Error(fmt::format("{} is not a count", quote(line.value)), kRemedy);
      return;
    }
    SummaryEntry& entry = entries_.back();
    if (is_start == open_) throw Error("seizure starts and ends do not alternate", kRemedy);
    if (is_start) entry.seizures.push_back({read_seconds(line.value)});
    if (!is_start) entry.seizures.back().end_s = read_seconds(line.value);
    open_ = is_start;
    const std::string written =
        fmt::format("Seizure {} {} Time", line.index, open_ ? "Start" : "End");
    if (line.index != 0 && static_cast<std::size_t>(line.index) != entry.seizures.size() &&
        use_erratum(entry.name, written, notes_) == nullptr) {
      throw Error(fmt::format("seizure {} is numbered {}", entry.seizures.size(), line.index),
                  kRemedy);
    }
  }

  std::vector<SummaryEntry> finish() {
    if (entries_.empty()) throw Error(R"(it has no "File Name:" line)", kRemedy);
    check_last();
    return std::move(entries_);
  }

 private:
  void start_file(const KeyedLine& line) {
    if (!entries_.empty()) check_last();
    const std::string name = to_lower(without_edf(line.value));
    if (std::any_of(entries_.begin(), entries_.end(), [&](auto& e) { return e.name == name; })) {
      throw Error(fmt::format("{} is listed twice", quote(line.value)), kRemedy);
    }
    entries_.push_back({name, line.number});
    declared_.reset();
  }

  void check_last() const {
    const SummaryEntry& entry = entries_.back();
    const std::size_t whole = entry.seizures.size() - (open_ ? 1 : 0);
    if (!open_ && declared_ == static_cast<std::int64_t>(whole)) return;
    throw Error(fmt::format("the entry for {} from line {} lists {} whole seizures, and {}",
                            quote(entry.name), entry.line, whole,
                            declared_ ? fmt::format("counts {}", *declared_) : "has no count"),
                kRemedy);
  }

  std::vector<std::string>& notes_;
  std::vector<SummaryEntry> entries_;
  std::optional<std::int64_t> declared_;
  bool open_ = false;
};

}  // namespace

std::vector<SummaryEntry> parse_chb_summary(std::string_view text,
                                            std::vector<std::string>& notes) {
  SummaryReader reader(notes);
  for_each_keyed_line(text, [&](const KeyedLine& line) { reader.read(line); });
  return reader.finish();
}

}  // namespace prodrome
