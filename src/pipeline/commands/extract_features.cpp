#include "formats/csv_writer.hpp"
#include "pipeline/store/epochs.hpp"
#include "pipeline/store/store_work.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/features/extraction.hpp"
#include "prodrome/formats/npy.hpp"
#include "prodrome/signal/artifacts.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// Writes a stored matrix beside itself as CSV, with each window's times in front.
void export_csv(fs::path stored, const std::vector<std::string>& columns, const Json& entry) {
  const NpyReader matrix(stored);
  OutputFile file(stored.replace_extension(".csv"));
  file.write(csv_row("start", "end", columns));
  const auto starts_s = entry.get_vector<double>("start");
  const auto ends_s = entry.get_vector<double>("end");
  std::vector<float> row(columns.size());
  for (std::size_t r = 0; r < matrix.rows(); ++r) {
    matrix.read(r, row);
    file.write(csv_row(starts_s.at(r), ends_s.at(r), row));
  }
  file.commit();
}

Json extract_recording(const Config& config, const SubjectSignals& source, std::size_t index,
                       const FeaturePlan& plan, RecordingSignals& input, const fs::path& folder) {
  const Recording& recording = source.subject.recordings[index];

  const fs::path path = folder / (recording.name + ".npy");
  NpyWriter file(path, plan.columns().size());
  std::vector<std::vector<Interval>> dropouts(recording.stretches.size());
  std::vector<float> peaks;
  Json::Array pieces;
  for (std::size_t s = 0; s < recording.stretches.size(); ++s) {
    const std::size_t windows = config.windows.count(recording.stretches[s].length_s());
    if (windows == 0) continue;
    const auto extraction = plan.open(windows);
    std::vector<SignalTap> taps = extraction->taps();
    ArtifactStatistics artifacts;
    std::unique_ptr<SignalSink> meter;
    if (config.artifacts.factor) {
      meter = open_artifact_meter(config.signals.shape(config.artifacts.signal, source.raw),
                                  config.windows, windows, config.artifacts.span, artifacts);
      taps.push_back({config.artifacts.signal, meter.get()});
    }
    dropouts[s] = input.feed(s, taps);
    file.append(extraction->take().view());
    for (const ArtifactPiece& piece : artifacts.pieces) {
      pieces.push_back(Json::object({{"first_window", peaks.size() + piece.first_window},
                                     {"windows", piece.windows},
                                     {"threshold", piece.threshold}}));
    }
    peaks.insert(peaks.end(), artifacts.peaks.begin(), artifacts.peaks.end());
  }
  file.commit();

  Json entry = index_entry(recording, input.hash(), config.windows, dropouts);
  entry["file"] = path.filename().string();
  entry["file_hash"] = hash_file(path);
  if (config.artifacts.factor) {
    entry["peaks"] = peaks;
    entry["artifact_thresholds"] = std::move(pieces);
  }

  return entry;
}

}  // namespace

Json extract_features(const Config& asked, const DataOptions& data, const OutputOptions& output,
                      const FeatureOptions& options) {
  CohortSignals cohort =
      open_signals(locate_input(data.path, InputKind::epochs), data, asked.settled());
  const Config& used = cohort.config;
  cohort.provenance.record(used, kFeatureSections);
  std::vector<FeaturePlan> plans;
  std::vector<IndexDetails> details;
  for (const SubjectSignals& source : cohort.subjects) {
    at_place(source.subject.name, [&] {
      const FeaturePlan& plan =
          plans.emplace_back(used.features, used.signals, used.windows, source.raw);
      details.push_back(
          {rows_reach(used, source, plan.reach()), Json::object({{"columns", plan.columns()}})});
    });
  }
  StoreWork work{"features", feature_files};
  work.bytes = [&](std::size_t s, const Recording& recording) {
    return recording.recorded_s() / used.windows.step.seconds *
           static_cast<double>(plans[s].columns().size() * sizeof(float));
  };
  work.make = [&](std::size_t s, std::size_t r, RecordingSignals& input, const fs::path& folder) {
    return extract_recording(used, cohort.subjects[s], r, plans[s], input, folder);
  };
  work.derive = [&](std::size_t s, const Recording& recording, const Json& entry,
                    const fs::path& folder) {
    if (options.csv) export_csv(folder / (recording.name + ".npy"), plans[s].columns(), entry);
  };
  return make_store(data, output, cohort, details, work);
}

}  // namespace prodrome
