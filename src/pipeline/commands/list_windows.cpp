// Where the windows of a store lie, for programs that read its arrays themselves.

#include "pipeline/store/signal_windows.hpp"
#include "pipeline/store/subject_store.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

Json times_of(const SubjectFeatures& features) {
  return Json::object({{"subject", features.subject.name},
                       {"start", Json::array_of(features.windows, std::mem_fn(&Interval::start_s))},
                       {"end", Json::array_of(features.windows, std::mem_fn(&Interval::end_s))}});
}

Json::Array feature_windows(const Input& input, const DataOptions& data) {
  const Store store = read_store(input, "features", data, Config());
  const Config config = inherit(Config(), store.provenance.config, {"windows"});
  Json::Array subjects;
  for (const StoredSubject& stored : store.subjects) {
    const SubjectFeatures features = at_place(
        stored.index_path.string(), [&] { return stored_features(stored, config, Clips::all); });
    const fs::path index = fs::absolute(stored.index_path);
    Json& subject = subjects.emplace_back(times_of(features));
    subject["index"] = index.string();
    subject["files"] = Json::array_of(stored.subject.recordings, [&](const Recording& recording) {
      return (index.parent_path() / (recording.name + ".npy")).string();
    });
    subject["columns"] = features.columns;
    subject["rows"] = features.stored_rows;
  }
  return subjects;
}

Json::Array signal_windows(const Input& input, const DataOptions& data, const std::string& signal) {
  const Config reading(Json::object({{"features", Json::Array()}}));
  const CohortSignals cohort = open_signals(input, data, reading, Purpose::describe);
  cohort.config.signals.check_name(signal);
  Json::Array subjects;
  for (const SubjectSignals& source : cohort.subjects) {
    const SubjectFeatures features =
        windows_of_signal(source, cohort.config, signal, Clips::all, Purpose::describe);
    const RawWindows& raw = *features.raw_windows;
    Json& subject = subjects.emplace_back(times_of(features));
    subject["files"] =
        Json::array_of(raw.files, [](const RawWindows::File& file) { return file.path.string(); });
    subject["channels"] = raw.channels;
    subject["sample_rate"] = raw.rate_hz;
    subject["samples"] = raw.window_samples;
    subject["places"] = Json::array_of(raw.places, [](const RawWindows::Place& place) {
      return Json::Array{place.file, place.first_sample};
    });
  }
  return subjects;
}

}  // namespace

Json list_windows(const DataOptions& data, const std::string& signal) {
  const InputKind kind = signal.empty() ? InputKind::features : InputKind::epochs;
  const std::string name = signal.empty() ? "features" : "epochs";
  // The output of `train` keeps either kind in a folder of its own.
  const bool is_inside =
      fs::exists(data.path / name / (name + ".json")) && !fs::exists(data.path / (name + ".json"));
  const Input input = fs::exists(data.path)
                          ? locate_input(is_inside ? data.path / name : data.path, kind)
                          : Input();
  if (input.kind != kind) {
    throw UsageError(data.path.string(), "it holds no " + name,
                     "Give the output of the command that made them, or of a run on recordings.");
  }
  Json document = new_document("windows");
  document["store"] = fs::absolute(input.path).string();
  document["subjects"] =
      signal.empty() ? feature_windows(input, data) : signal_windows(input, data, signal);
  return document;
}

}  // namespace prodrome
