#include "pipeline/store/signal_windows.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pipeline/recordings/dropouts.hpp"
#include "pipeline/store/subject_store.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/parallel.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/signal/artifacts.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// The config's features play no part, so their signals must be neither stored nor flagged.
Config without_features(const Config& config) {
  return with_section(config, "features", Json::Array());
}

struct Stretch {
  StoredStretch stored;
  std::vector<Interval> dropouts;
  ArtifactStatistics artifacts;
};

struct Scanned {
  RawWindows::File file;
  std::string hash;
  std::vector<Stretch> stretches;
};

Scanned scan(const SubjectSignals& source, std::size_t index, const Config& config,
             const std::string& signal, Purpose purpose) {
  const Recording& recording = source.subject.recordings[index];
  const SignalShape shape = config.signals.shape(signal, source.raw);
  const auto input = source.open(index);
  Scanned scanned{.hash = input->hash()};
  for (std::size_t s = 0; s < recording.stretches.size(); ++s) {
    Stretch& stretch = scanned.stretches.emplace_back(Stretch{input->stored(s, signal)});
    const std::size_t windows = config.windows.count(recording.stretches[s].length_s());
    std::unique_ptr<SignalSink> meter;
    std::vector<SignalTap> taps;
    if (config.artifacts.factor && windows > 0) {
      meter =
          open_artifact_meter(config.signals.shape(config.artifacts.signal, source.raw),
                              config.windows, windows, config.artifacts.span, stretch.artifacts);
      taps.push_back({config.artifacts.signal, meter.get()});
    }
    stretch.dropouts = input->feed(s, taps);
  }
  if (!scanned.stretches.empty()) {
    const fs::path& path = scanned.stretches.front().stored.path;
    const Json content =
        Json::Array{purpose == Purpose::read ? hash_file(path) : "", shape.channels, shape.rate_hz,
                    config.windows.samples(shape.rate_hz)};
    scanned.file = {fs::absolute(path), hash_bytes(content.dump())};
  }
  return scanned;
}

/// Returns each window's piece, or -1.
std::vector<int> add_pieces(const ArtifactStatistics& statistics, ArtifactEvidence& evidence) {
  std::vector<int> piece_of(statistics.peaks.size(), -1);
  for (const ArtifactPiece& piece : statistics.pieces) {
    std::fill_n(piece_of.data() + piece.first_window, piece.windows,
                static_cast<int>(evidence.thresholds.size()));
    evidence.thresholds.push_back(piece.threshold);
  }
  return piece_of;
}

}  // namespace

SubjectFeatures windows_of_signal(const SubjectSignals& source, const Config& config,
                                  const std::string& signal, Clips clips, Purpose purpose) {
  const SignalShape shape = config.signals.shape(signal, source.raw);
  const WindowGrid& grid = config.windows;
  const std::size_t samples = grid.samples(shape.rate_hz);
  if (samples == 0)
    throw UsageError("windows.length", "a window holds no sample of the signal", "Lengthen it.");
  SubjectFeatures features{source.subject};
  features.timing = {grid.step.seconds, grid.length.seconds};
  features.reach = rows_reach(config, source, config.signals.reach(signal, source.raw));
  features.raw = source.raw;

  const std::vector<Recording>& recordings = source.subject.recordings;
  std::vector<Scanned> scanned(recordings.size());
  parallel_for(scanned.size(),
               [&](std::size_t r) { scanned[r] = scan(source, r, config, signal, purpose); });
  RawWindows windows{signal, shape.channels, shape.rate_hz, samples};
  std::size_t stored_row = 0;
  std::size_t dropouts = 0;
  for (std::size_t r = 0; r < recordings.size(); ++r) {
    const bool is_wanted = recordings[r].clip != ClipClass::unknown || clips == Clips::all;
    windows.files.push_back(scanned[r].file);
    if (is_wanted) features.hashes.push_back(scanned[r].hash);
    for (std::size_t s = 0; s < recordings[r].stretches.size(); ++s) {
      const Interval& span = recordings[r].stretches[s];
      const Stretch& stretch = scanned[r].stretches[s];
      const std::size_t count = grid.count(span.length_s());
      const std::size_t first_row = std::exchange(stored_row, stored_row + count);
      if (!is_wanted) continue;
      const std::vector<int> piece_of = add_pieces(stretch.artifacts, features.artifacts);
      for (std::size_t i = 0; i < count; ++i) {
        if (is_dropout(grid, i, stretch.dropouts)) {
          ++dropouts;
          continue;
        }
        const std::size_t first = grid.first_sample(i, shape.rate_hz);
        if (first + samples > stretch.stored.samples) {
          throw Error(stretch.stored.path.string(), "the signal ends before its last window",
                      "Run epoch again.");
        }
        windows.places.push_back({r, stretch.stored.first + first});
        features.windows.push_back({span.start_s + grid.start_s(i), span.start_s + grid.end_s(i)});
        features.stored_rows.push_back(first_row + i);
        if (!config.artifacts.factor) continue;
        features.artifacts.peaks.push_back(stretch.artifacts.peaks[i]);
        features.artifacts.piece_of.push_back(piece_of[i]);
      }
    }
  }
  note_dropouts(dropouts, features);
  features.read = [rows = windows.places.size()] { return Matrix(rows, 0); };
  features.read_rows = [](auto wanted) { return Matrix(wanted.size(), 0); };
  features.raw_windows = std::make_shared<const RawWindows>(std::move(windows));
  return features;
}

Input locate_rows(const fs::path& path, const Model& model) {
  const auto signal = model.signal();
  Input input = locate_input(path, InputKind::features);
  if (!signal) return input;
  // The output of `train` keeps its epochs in a folder, as it would its features.
  if (fs::exists(path / "scores.json") && fs::exists(path / "epochs" / "epochs.json"))
    return locate_input(path / "epochs", InputKind::epochs);
  if (input.kind <= InputKind::epochs) return input;
  try {
    return locate_input(path, InputKind::epochs);
  } catch (const UsageError&) {
    throw UsageError(
        path.string(),
        fmt::format("it holds features, and the model reads the signal {}", quote(*signal)),
        "Give --data the recordings or their epochs.");
  }
}

bool holds_rows(const Input& input, const Model& model) {
  return input.kind >= (model.signal() ? InputKind::epochs : InputKind::imported_features);
}

std::string rows_store(const Model& model) { return model.signal() ? "epochs" : "features"; }

Json make_rows(const Config& config, const DataOptions& data, const OutputOptions& output) {
  return config.model->signal() ? epoch(without_features(config), data, output)
                                : extract_features(config, data, output);
}

CohortFeatures open_windows(const Input& epochs, const DataOptions& data, const Config& config,
                            Clips clips) {
  const std::optional<std::string> signal = config.model->signal();
  if (!signal)
    throw Error(epochs.path.string(), "it holds epochs, and the model reads features",
                "Run features on them.");
  const CohortSignals stored = open_signals(epochs, data, without_features(config));
  CohortFeatures cohort{stored.config, stored.provenance};
  cohort.provenance.record(cohort.config, {"windows", "artifacts"});
  for (const SubjectSignals& source : stored.subjects) {
    cohort.provenance.attempt(source.subject.name, [&] {
      cohort.subjects.push_back(
          windows_of_signal(source, cohort.config, *signal, clips, Purpose::read));
      if (cohort.subjects.back().reach.looks_ahead())
        cohort.provenance.flags.add(Flag::looks_ahead);
    });
  }
  return cohort;
}

}  // namespace prodrome
