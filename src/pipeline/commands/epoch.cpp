#include <algorithm>

#include "pipeline/recordings/export_mark.hpp"
#include "pipeline/store/alarm_file.hpp"
#include "pipeline/store/edf_export.hpp"
#include "pipeline/store/epochs.hpp"
#include "pipeline/store/store_work.hpp"
#include "prodrome/core/log.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// A z-scored signal has no unit. The other steps keep microvolts.
std::string unit_of(const std::string& signal, const SignalSet& signals) {
  const Json all = signals.to_json();
  const Json* steps = all.find(signal);
  const bool scaled =
      steps != nullptr && std::any_of(steps->items().begin(), steps->items().end(),
                                      [](const Json& step) { return step.at("type") == "zscore"; });
  return scaled ? "" : "uV";
}

}  // namespace

Json epoch(const Config& asked, const DataOptions& data, const OutputOptions& output,
           const EpochOptions& options) {
  const Config config = asked.settled();
  if (!options.alarms.empty() && options.edf_signals.empty())
    throw UsageError("--alarms", "only EDF+ files can show them",
                     "Add --edf raw, or another signal.");
  std::vector<std::string> signals = config.signals.names();
  for (const auto& more : {used_signals(config), options.edf_signals}) {
    for (const std::string& name : more) {
      config.signals.check_name(name);
      if (std::count(signals.begin(), signals.end(), name) == 0) signals.push_back(name);
    }
  }
  CohortSignals cohort = open_signals(locate_input(data.path, InputKind::manifest), data, config);
  cohort.provenance.record(config, {"windows"});
  std::vector<std::vector<EdfAnnotation>> alarms;
  const AlarmFile alarm_file(options.alarms);
  for (const SubjectSignals& source : cohort.subjects) {
    alarms.push_back(alarm_file.annotations(source.subject));
    if (alarms.back().empty() && !options.alarms.empty())
      log_warning(source.subject.name + ": the run has no alarm in its recordings");
  }

  std::vector<IndexDetails> details;
  for (const SubjectSignals& source : cohort.subjects) {
    // `reach` is that of the raw signal; the steps' own is added by whoever uses one of them.
    Json shapes = Json::object();
    for (const std::string& name : signals) {
      const SignalShape shape =
          at_place(source.subject.name, [&] { return config.signals.shape(name, source.raw); });
      shapes[name] = Json::object({{"channels", shape.channels}, {"sample_rate", shape.rate_hz}});
    }
    // Flags last, so a signal that is stored only to be looked at must set none.
    for (const std::string& name : used_signals(config)) {
      if (config.signals.reach(name, source.raw).looks_ahead())
        cohort.provenance.flags.add(Flag::looks_ahead);
    }
    details.push_back({source.reach, Json::object({{"signals", shapes}})});
  }
  StoreWork work{"epochs"};
  work.files = [&](const Recording& recording) {
    std::vector<std::string> names = signals;
    for (std::string& name : names) name = signal_path({}, recording, name).string();
    return names;
  };
  work.bytes = [&](std::size_t s, const Recording& recording) {
    double per_second = 0;
    for (const std::string& name : signals) {
      const SignalShape shape = config.signals.shape(name, cohort.subjects[s].raw);
      per_second += static_cast<double>(shape.channels.size() * sizeof(float)) * shape.rate_hz;
    }
    return per_second * recording.recorded_s();
  };
  work.make = [&](std::size_t s, std::size_t r, RecordingSignals& input, const fs::path& folder) {
    return store_recording(config, cohort.subjects[s], r, signals, input, folder);
  };
  work.derive = [&](std::size_t s, const Recording& recording, const Json& entry,
                    const fs::path& folder) {
    for (const std::string& name : options.edf_signals) {
      const SubjectSignals& source = cohort.subjects[s];
      const bool looks_ahead = source.reach.looks_ahead() ||
                               config.signals.reach(name, source.raw).looks_ahead() ||
                               was_exported_looking_ahead(recording);
      export_edf(signal_path(folder, recording, name),
                 config.signals.shape(name, cohort.subjects[s].raw), unit_of(name, config.signals),
                 looks_ahead, entry.at("samples").get_vector<std::size_t>(name), recording,
                 cohort.subjects[s].subject, alarms[s]);
    }
  };
  return make_store(data, output, cohort, details, work);
}

}  // namespace prodrome
