#include "pipeline/store/alarm_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "formats/csv_writer.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/seizure_table.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {

std::string alarm_row(const Subject& subject, int run, double time_s,
                      std::optional<double> onset_s) {
  std::string name;
  std::optional<double> offset_s;
  const std::optional<double> clock_s = subject.clock_at(time_s);
  if (const Recording* recording = subject.recording_before(time_s)) {
    name = recording->name;
    offset_s = to_microsecond(time_s - recording->whole().start_s);
  }
  return csv_row(subject.name, run, time_s, onset_s ? "true" : "false", onset_s,
                 onset_s ? std::optional(*onset_s - time_s) : std::nullopt, name, offset_s,
                 clock_s ? format_date_time(*clock_s) : "");
}

AlarmFile::AlarmFile(const std::filesystem::path& path) {
  if (path.empty()) return;
  Table table(std::filesystem::is_directory(path) ? path / "alarms.csv" : path,
              {{"subject"}, {"run"}, {"time"}, {"outcome"}});
  const std::size_t subject = table.column({"subject"});
  const std::size_t run = table.column({"run"});
  const std::size_t time = table.column({"time"});
  const std::size_t outcome = table.column({"outcome"});
  const auto recording = table.find({"recording"});
  const auto offset = table.find({"offset"});
  while (table.next()) {
    // The place in a file holds even if other files have since moved the timeline.
    const bool in_file = recording && offset && !table.is_missing(*offset);
    rows_.push_back({table.text(subject), in_file ? table.text(*recording) : "",
                     table.number(in_file ? *offset : time), table.text(run),
                     to_lower(table.text(outcome)) == "true"});
  }
}

std::vector<EdfAnnotation> AlarmFile::annotations(const Subject& subject) const {
  const bool has_repeats =
      std::ranges::any_of(rows_, [&](const Row& row) { return row.run != rows_.front().run; });
  std::vector<EdfAnnotation> found;
  for (const Row& row : rows_) {
    if (!means_subject(row.subject, subject.name)) continue;
    double time_s = row.time_s;
    if (!row.recording.empty()) {
      const auto file = std::ranges::find(subject.recordings, row.recording, &Recording::name);
      if (file == subject.recordings.end()) continue;
      time_s += file->whole().start_s;
    }
    found.push_back({time_s, std::nullopt,
                     fmt::format("{} alarm{}", row.is_true ? "true" : "false",
                                 has_repeats ? ", run " + row.run : "")});
  }
  return found;
}

}  // namespace prodrome
