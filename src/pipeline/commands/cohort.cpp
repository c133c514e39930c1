#include <algorithm>

#include "dataset/seizures/data_clock.hpp"
#include "pipeline/job/cohort.hpp"
#include "pipeline/store/epochs.hpp"
#include "pipeline/store/feature_source.hpp"
#include "pipeline/store/subject_store.hpp"
#include "scoring/clips.hpp"

namespace prodrome {
namespace {

double recorded_seconds(const Subject& subject, const std::vector<Interval>& windows) {
  double total_s = 0;
  for (const Recording& recording : subject.recordings) total_s += recording.recorded_s();
  if (!subject.recordings.empty()) return total_s;
  for (std::size_t i = 0; i < windows.size(); ++i) {
    const double overlap_s = i == 0 ? 0 : std::max(0.0, windows[i - 1].end_s - windows[i].start_s);
    total_s += windows[i].length_s() - overlap_s;
  }
  return total_s;
}

Json::Array describe_seizures(const Subject& subject, const LabelledWindows& labelled) {
  const std::vector<std::size_t> counts = labelled.preictal_counts();
  const DataClock clock(subject, std::nullopt, {});
  Json::Array seizures;
  for (std::size_t c = 0; c < labelled.clusters.size(); ++c) {
    const Cluster& cluster = labelled.clusters[c];
    for (std::size_t i = cluster.lead; i < cluster.lead + cluster.seizures; ++i) {
      const Seizure& seizure = subject.seizures[i];
      const bool leads = i == cluster.lead;
      Json reason;
      if (!leads) {
        reason = "it comes too soon after an earlier seizure to lead";
      } else if (counts[c] == 0) {
        reason = subject.is_excluded(seizure.recording)
                     ? "its recording is left out"
                     : "no whole window lies in its preictal period";
      }
      const auto clock_s = clock.clock_at(seizure.onset_s);
      const Recording* file = clock.recording_at(seizure.onset_s);
      seizures.push_back(Json::object(
          {{"onset", seizure.onset_s},
           {"end", seizure.end_s},
           {"recording", seizure.recording.empty() ? Json() : seizure.recording},
           {"onset_in_recording",
            file != nullptr ? Json(to_microsecond(seizure.onset_s - file->whole().start_s))
                            : Json()},
           {"clock", clock_s ? Json(format_date_time(*clock_s)) : Json()},
           {"leads", leads},
           {"used", reason.is_null()},
           {"preictal_windows", leads ? counts[c] : 0},
           {"reason", reason}}));
    }
  }
  return seizures;
}

Json describe_table(const TableReading& table) {
  const auto column = [](const auto& own) {
    return Json::object({{"header", own.first}, {"role", own.second}});
  };
  return Json::object({{"file", table.file},
                       {"columns", Json::array_of(table.columns, column)},
                       {"times", table.times}});
}

Json describe_subject(const Subject& subject, std::vector<Interval> windows,
                      const std::vector<std::string>& channels, const Config& config,
                      const DatasetOptions& chosen_with) {
  const double recorded_s = recorded_seconds(subject, windows);
  const LabelledWindows labelled =
      label_windows(subject, std::move(windows), config.scoring.clustering, config.labels);
  const auto seizures =
      std::count_if(subject.seizures.begin(), subject.seizures.end(),
                    [&](const Seizure& s) { return !subject.is_excluded(s.recording); });
  auto objection = config.validation->objection(labelled);
  if (channels.empty() && !subject.recordings.empty() && !has_nominal_times(subject)) {
    objection = "its recordings have no EEG channel in common";
  }
  const auto file = [](const Recording& recording) {
    return Json::object({{"name", recording.name},
                         {"start", recording.span().start_s},
                         {"recorded_seconds", recording.recorded_s()}});
  };
  return Json::object(
      {{"subject", subject.name},
       {"recordings", subject.recordings.size()},
       {"recorded_seconds", recorded_s},
       {"seizures", seizures},
       {"lead_seizures", labelled.clusters.size()},
       {"used_seizures", labelled.used_clusters().size()},
       {"preictal_windows", labelled.count(Label::preictal)},
       {"interictal_windows", labelled.count(Label::interictal)},
       {"other_windows", labelled.count(Label::neither)},
       {"not_evaluated_because", objection},
       {"channels", channels},
       {"channels_left_out", to_json(channels_left_out(subject, channels, chosen_with))},
       {"clock", subject.clock == ClockKind::undecided ? Json() : to_json(subject).at("clock")},
       {"excluded", to_json(subject.excluded)},
       {"notes", subject.notes},
       {"tables", Json::array_of(subject.tables, describe_table)},
       {"seizure_list", describe_seizures(subject, labelled)},
       {"recording_list", Json::array_of(subject.recordings, file)}});
}

}  // namespace

Json describe_cohort(const Config& asked, const DataOptions& data) {
  const Config config = asked.settled();
  const Input input = locate_input(data.path, InputKind::features);
  check_scored(data, /*takes_alarms=*/false);
  Provenance provenance;
  Json::Array subjects;
  std::vector<Exclusion> unused_files;
  if (input.kind >= InputKind::imported_features) {
    const CohortFeatures cohort = open_features(input, data, config, Clips::labelled);
    provenance = cohort.provenance;
    for (const SubjectFeatures& item : cohort.subjects) {
      subjects.push_back(describe_subject(item.subject, item.windows, item.raw.channels, config,
                                          cohort.config.dataset));
    }
  } else if (input.kind == InputKind::epochs) {
    const CohortSignals cohort = open_signals(input, data, config, Purpose::describe);
    provenance = cohort.provenance;
    for (const SubjectSignals& item : cohort.subjects) {
      subjects.push_back(describe_subject(item.subject,
                                          windows_of(item.subject, cohort.config.windows),
                                          item.raw.channels, config, cohort.config.dataset));
    }
  } else {
    Cohort cohort = read_cohort(input, data, config);
    provenance = std::move(cohort.provenance);
    unused_files = std::move(cohort.unused_files);
    provenance.record(config, {"dataset", "windows"});
    std::vector<Subject*> described;
    for (Subject& subject : cohort.subjects) {
      described.push_back(&subject);
      provenance.attempt(subject.name, [&] {
        const Montage montage = choose_montage(subject, config.dataset);
        if (!montage.channels.empty()) check_rate(montage, config.windows);
        subjects.push_back(describe_subject(subject, windows_of(subject, config.windows),
                                            montage.channels, config, config.dataset));
      });
    }
    provenance.take_warnings(described);
  }
  provenance.record(config, {"labels", "validation", "scoring"});

  Json document = provenance.document("cohort");
  for (const char* key : {"recordings", "recorded_seconds", "seizures", "lead_seizures",
                          "used_seizures", "preictal_windows", "interictal_windows"}) {
    double total = 0;
    for (const Json& subject : subjects) total += subject.get<double>(key);
    document["totals"][key] = total;
  }
  document["unused_files"] = to_json(unused_files);
  document["subjects"] = std::move(subjects);
  return document;
}

}  // namespace prodrome
