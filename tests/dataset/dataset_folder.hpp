#pragma once

#include <fmt/core.h>

#include "prodrome/core/text.hpp"
#include "prodrome/dataset/channels.hpp"
#include "prodrome/dataset/dataset.hpp"
#include "prodrome/formats/time_text.hpp"
#include "support/edf_builder.hpp"
#include "support/support.hpp"

namespace prodrome::test {

/// Tests that write a small dataset and read it.
class DatasetFolder : public ::testing::Test {
 protected:
  /// Samples count up from 100 times the signal's number, four in a second. `start` is ISO.
  static EdfBuilder edf(const std::string& start, int seconds,
                        const std::vector<std::string>& labels = {"C3"}) {
    EdfBuilder made{
        .date = fmt::format("{}.{}.{}", start.substr(8, 2), start.substr(5, 2), start.substr(2, 2)),
        .time = start.substr(11),
        .records = seconds,
        .signals = {}};
    for (const std::string& label : labels) made.signals.push_back({label});
    return made;
  }

  /// No two files are copies of each other.
  void add(const std::string& name, EdfBuilder made) {
    made.recording = std::to_string(++files_);
    folder.write(name, made.bytes());
  }

  Subject read(const std::string& path = "") const {
    const Dataset dataset = read_dataset(folder / path, options);
    if (!dataset.failed.empty()) throw Error(dataset.failed.front().reason);
    Subject subject = dataset.subjects.at(0);
    for (const std::string& note : dataset.notes) subject.warn(note);
    return subject;
  }

  [[nodiscard]] ::testing::AssertionResult refuses(std::initializer_list<std::string_view> parts,
                                                   const std::string& path = "") const {
    return fails_with([&] { read(path); }, parts);
  }

  /// As "10-20, 30-40".
  static std::string seizures(const Subject& subject) {
    std::vector<std::string> texts;
    texts.reserve(subject.seizures.size());
    for (const Seizure& s : subject.seizures)
      texts.push_back(fmt::format("{:.9g}-{:.9g}", s.onset_s, s.end_s));
    return join(texts);
  }

  /// As "a 0-60, b 60-120", with a bar for each join of unknown spacing.
  static std::string timeline(const Subject& subject) {
    std::string text;
    std::size_t part = 0;
    for (const Recording& recording : subject.recordings) {
      const std::size_t before = std::exchange(part, subject.part_at(recording.span().start_s));
      text += (text.empty() ? "" : part == before ? ", " : " | ") + recording.name;
      for (const Interval& span :
           subject.joins_s.empty() ? recording.stretches : std::vector<Interval>())
        text += fmt::format(" {}-{}", span.start_s, span.end_s);
    }
    return text;
  }

  TempFolder folder;
  IngestOptions options;

 private:
  int files_ = 0;
};

}  // namespace prodrome::test
