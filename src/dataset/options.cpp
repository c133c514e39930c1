#include "prodrome/dataset/options.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/times/calendar.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/edf.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {

void SeizureTableOptions::declare(Options& options) {
  options.add("subject", subject, "The header of the column that names the subject.");
  options.add("file", file, "The header of the column that names the recording.");
  options.add("date", date, "The header of the column with the date of each time of day.");
  options.add("onset", onset, "The header of the column of onsets.");
  options.add("end", end, "The header of the column of ends.");
  options.add("duration", duration, "The header of the column of durations.");
  options.add("event_type", type,
              "The header of the column that tells seizures from other events.");
  options.add("seizure_types", types,
              "The kinds of event that are seizures, in that column and in a dataset's own events "
              "and annotations. No other kind then is one.");
  options.add("ignore", ignore, "The headers of columns that say nothing about the seizures.");
  options.add("sheet", sheet, "The sheet of a workbook that holds the table.");
  options.add_enum("date_order", date_order, {"auto", "day_first", "month_first"},
                   "How a date such as 03/04/2021 is read.");
  options.add_enum(
      "times", times, {"auto", "elapsed", "time_of_day"},
      "Whether a time without a date counts from the start of the recording, or from midnight.");
}

void DatasetOptions::declare(Options& options) {
  options.add("subjects", subjects, "The subjects to use; all if empty. --subject overrides it.");
  options.add("exclude", exclude, "Recordings to leave out, by file name without the extension.");
  options.add("channels", channels,
              "Channel labels; if empty, the EEG channels that all of a subject's recordings have "
              "or can derive.");
  options.add_enum("missing_channels", missing_channels, {"fail", "skip", "interpolate"},
                   "What to do with a recording that cannot give a channel exactly.");
  options
      .add("rate_hz", rate_hz,
           "The rate that all channels are brought to; if null, the subject's commonest.")
      .at_least(1)
      .at_most(1e6);
  options.add("features_are_causal", features_are_causal,
              "Declares that no label and no later sample went into imported features, also not "
              "through scaling or selection. Otherwise they get the flag unknown_provenance.");
  options.add_enum("clock", clock, {"auto", "real", "anonymised", "unknown"},
                   "Whether the recordings' start times give their order and spacing. Only real "
                   "ones do; auto decides from the times themselves.");
  options.add_enum("cut_off_files", cut_off_files, {"fail", "read"},
                   "What to do with a recording that is shorter than its header says.");
  options.add_section(
      "seizure_table", seizure_table,
      "How a seizure table is read. What is not given is found out from the table.");
  options.add_by_name("text_rates_hz", text_rates_hz,
                      "The rate of Freiburg's text files where it is not 256 Hz, by the start of "
                      R"(their folder's name: {"pat": 512} for all, or {"pat012Inter": 512}.)");
  options.add("time_zone", time_zone,
              R"(The zone of the times that have no offset from UTC, such as "Europe/Berlin" or )"
              R"("UTC". It is needed only to compare them with times that have one.)");
  options.check([this] {
    if (!time_zone.empty() && !is_time_zone(time_zone)) {
      throw UsageError("time_zone", fmt::format("there is no time zone {}", quote(time_zone)),
                       R"(Give a name such as "Europe/Berlin", "UTC" or "GMT+01:00".)");
    }
    for (const auto& given : text_rates_hz) {
      if (given.second < 1 || given.second > 1e6)
        throw UsageError("text_rates_hz", "a rate is not between 1 Hz and 1 MHz", "Give it in Hz.");
    }
    for (const std::string& label : channels) {
      if (std::ranges::count(channels, label) > 1) {
        throw UsageError(fmt::format("the channel {} is listed twice", quote(label)), "Keep one.");
      }
    }
  });
}

double DatasetOptions::text_rate_hz(const std::string& folder) const {
  std::pair<std::size_t, double> found = {0, 256};
  for (const auto& [start, rate] : text_rates_hz) {
    if (start.size() >= found.first && to_lower(folder).starts_with(to_lower(start)))
      found = {start.size(), rate};
  }
  return found.second;
}

bool DatasetOptions::excludes(const std::string& recording) const {
  return std::ranges::count(exclude, recording) > 0;
}

}  // namespace prodrome
