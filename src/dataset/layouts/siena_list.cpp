#include "dataset/layouts/siena_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "dataset/errata.hpp"
#include "dataset/layouts/keyed_lines.hpp"
#include "prodrome/core/error.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

constexpr const char* kRemedy = "Correct the list, or give the seizures with --seizures.";

/// Every "hh.mm.ss" in the text, earliest first. Colons may stand for the points.
std::vector<double> clock_times(std::string_view value) {
  std::string text(value);
  std::replace(text.begin(), text.end(), '.', ':');
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c < '0' || c > ':'; }, ' ');
  std::vector<double> times;
  for (std::string_view word : split(text, ' ')) {
    word = word.substr(0, word.find_last_not_of(':') + 1);
    if (word.empty()) continue;
    const auto time = parse_hms(word);
    times.push_back(time.value_or(kSecondsPerDay));
  }
  if (times.empty() || *std::max_element(times.begin(), times.end()) >= kSecondsPerDay) {
    throw Error(fmt::format("{} is not a time of day", quote(value)), kRemedy);
  }
  // Two readings of one event are minutes apart, also across midnight.
  const double first = times.front();
  const auto after_first = [&](double time) {
    return std::remainder(time - first, kSecondsPerDay);
  };
  std::sort(times.begin(), times.end(),
            [&](double a, double b) { return after_first(a) < after_first(b); });
  return times;
}

}  // namespace

std::vector<ListedSeizure> parse_siena_list(std::string_view text, const std::string& subject,
                                            std::vector<std::string>& notes) {
  std::vector<ListedSeizure> seizures;
  // A seizure without these lines is in the same file as the one before it.
  std::string file;
  std::optional<double> file_start_s;
  const auto corrected = [&](std::string_view value) {
    const Erratum* erratum = use_erratum(subject, value, notes);
    if (erratum == nullptr) erratum = use_erratum(file, value, notes);
    return std::string(erratum == nullptr ? value : erratum->corrected);
  };
  const auto times_of = [&](const KeyedLine& line, const char* which) {
    std::vector<double> times = clock_times(corrected(line.value));
    if (times.size() > 1) {
      notes.push_back(fmt::format("{}: of the {} times on line {} of the list, the {} is used",
                                  file, times.size(), line.number, which));
    }
    return times;
  };
  const auto require_closed = [&] {
    if (seizures.empty() || seizures.back().end_s) return;
    throw Error(fmt::format("the seizure on line {} has no end", seizures.back().line), kRemedy);
  };

  for_each_keyed_line(text, [&](const KeyedLine& line) {
    if (line.key == "file name") {
      file = corrected(to_upper(without_edf(line.value)));
      file_start_s.reset();
    } else if (line.key == "registration start time") {
      file_start_s = clock_times(corrected(line.value)).front();
    } else if (line.key == "seizure start time" || line.key == "start time") {
      require_closed();
      if (file.empty()) throw Error("no file is named before this line", kRemedy);
      // The earliest onset and the latest end keep every doubtful second out of the other classes.
      seizures.push_back({file, line.number, file_start_s, times_of(line, "earliest").front()});
    } else if (line.key == "seizure end time" || line.key == "end time") {
      if (seizures.empty() || seizures.back().end_s) throw Error("no start comes before", kRemedy);
      seizures.back().end_s = times_of(line, "latest").back();
    }
  });
  require_closed();
  if (seizures.empty()) throw Error("it lists no seizure", kRemedy);
  return seizures;
}

}  // namespace prodrome
