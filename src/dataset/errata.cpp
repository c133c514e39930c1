#include "dataset/errata.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace prodrome {

const std::vector<Erratum>& errata() {
  static const std::vector<Erratum> table = {
      {"chb07", "chb07_18", "chb07_19",
       "RECORDS-WITH-SEIZURES names chb07_18 for chb07_19; the summary is used"},
      {"chb09_08", "Seizure 1 End Time", "Seizure 2 End Time",
       "the summary numbers the second seizure's end as the first's"},
      {"chb21", "its own person", "chb01",
       "chb21 is the person of chb01, recorded 1.5 years later"},
      {"chb24", "unlisted files", "no seizures",
       "the summary lists only the files with seizures; the others have none"},
      {"chb24_21", "2404", "2804",
       "the onset is 2804 s in the summary and 2404 s in the .seizures file; the summary is used"},
      {"PN00-3", "19.29.29", "18.29.29",
       "the listed end 19.29.29 is after the recording, and is read as 18.29.29"},
      {"PN01", "PN01", "PN01-1", "the list calls the file PN01-1 PN01"},
      {"PN06", "PNO6-1", "PN06-1", "the list spells PN06-1 with a letter O"},
      {"PN06", "PNO6-2", "PN06-2", "the list spells PN06-2 with a letter O"},
      {"PN06", "PNO6-4", "PN06-4", "the list spells PN06-4 with a letter O"},
      {"PN10", "1 6.49.25", "16.49.25", "the listed time 1 6.49.25 is read as 16.49.25"},
      {"PN11", "PN11-", "PN11-1", "the list calls the file PN11-1 PN11-"},
      {"PN14-3", "start 3 h early", "the header's start",
       "the listed start is three hours before the EDF header's, which is used"},
      {"1_45_1", "unreadable", "left out", "the file is corrupt in the competition's data"},
  };
  return table;
}

const Erratum* use_erratum(std::string_view where, std::string_view found,
                           std::vector<std::string>& notes) {
  for (const Erratum& erratum : errata()) {
    if (erratum.where != where || erratum.found != found) continue;
    const std::string note = fmt::format("{}: erratum: {}", where, erratum.reason);
    if (std::find(notes.begin(), notes.end(), note) == notes.end()) notes.push_back(note);
    return &erratum;
  }
  return nullptr;
}

}  // namespace prodrome
