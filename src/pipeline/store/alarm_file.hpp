// alarms.csv: one row for each alarm.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "prodrome/dataset/subject.hpp"
#include "prodrome/formats/edf.hpp"

namespace prodrome {

inline constexpr std::string_view kAlarmHeader =
    "subject,run,time,outcome,onset,prediction_seconds,recording,offset_seconds,clock\n";

/// `onset_s` is that of the seizure that the alarm predicts, if it is true.
std::string alarm_row(const Subject& subject, int run, double time_s,
                      std::optional<double> onset_s);

class AlarmFile {
 public:
  /// `path` is the file or its folder. An empty one gives no alarms.
  explicit AlarmFile(const std::filesystem::path& path);

  /// The subject's alarms, on its timeline.
  [[nodiscard]] std::vector<EdfAnnotation> annotations(const Subject& subject) const;

 private:
  struct Row {
    std::string subject;
    /// If there is one, the time counts from the start of that file.
    std::string recording;
    double time_s = 0;
    std::string run;
    bool is_true = false;
  };

  std::vector<Row> rows_;
};

}  // namespace prodrome
