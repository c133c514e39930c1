#pragma once

#include <functional>
#include <string>
#include <vector>

namespace prodrome::test {

/// Writes an EDF or BDF file byte by byte, so that any field can be made wrong.
struct EdfBuilder {
  struct Signal {
    std::string label;
    int samples = 4;
    std::string unit = "uV";
    std::string physical_minimum = "-1000";
    std::string physical_maximum = "1000";
    std::string digital_minimum = "-1000";
    std::string digital_maximum = "1000";
  };

  bool bdf = false;
  std::string patient = "X";
  std::string recording;
  std::string date = "01.02.03";
  std::string time = "04.05.06";
  std::string reserved;
  int records = 3;
  /// The count in the header, if it is to differ from `records`.
  std::string declared_records;
  std::string record_length = "1";
  std::vector<Signal> signals = {{"C3"}, {"C4"}};
  /// The digital value of a signal's n-th sample.
  std::function<int(int signal, int n)> value = [](int signal, int n) { return 100 * signal + n; };
  /// One text per record. If there are any, they make an annotation signal.
  std::vector<std::string> annotations;

  [[nodiscard]] std::string bytes() const;
};

/// A record's time stamp, "+<time><20><20><0>".
std::string stamp(const std::string& time);
/// An annotation; `duration` may be empty.
std::string annotation(const std::string& onset, const std::string& duration,
                       const std::string& text);

}  // namespace prodrome::test
