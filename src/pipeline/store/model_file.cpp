#include "pipeline/store/model_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/archive/iterators/binary_from_base64.hpp>
#include <boost/archive/iterators/transform_width.hpp>

#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/formats/document.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// A changed digit would still parse, and would give wrong scores that look right.
std::string checksum_of(const Json& document) {
  std::string text;
  for (const char* key :
       {"flags", "config", "channels", "sample_rate", "columns", "fitted", "alarms"}) {
    // Through the parser, so that "-0" and the like are hashed as they read back.
    text += Json::parse(document.at(key).dump()).dump();
  }
  if (const auto step_s = document.get_optional<double>("diary_step_seconds"))
    text += Json(*step_s).dump();
  return hash_bytes(text);
}

/// Writes each classifier's state beside the model's file, and names it in the JSON.
Json write_states(const fs::path& path, const SavedFit& fit) {
  Json json = fit.json;
  for (std::size_t i = 0; i < fit.states.size(); ++i) {
    const std::string name = fmt::format("{}.{}.state", path.stem().string(), i + 1);
    write_file(path.parent_path() / name, *fit.states[i]);
    Json& classifier = json["classifiers"].items().at(i);
    classifier["state_file"] = name;
    classifier["state_hash"] = hash_bytes(*fit.states[i]);
  }
  return json;
}

std::string from_base64(const std::string& text) {
  namespace iterators = boost::archive::iterators;
  using Decoder = iterators::transform_width<iterators::binary_from_base64<const char*>, 8, 6>;
  std::string bytes((text.size() - std::ranges::count(text, '=')) * 3 / 4, '\0');
  try {
    std::copy_n(Decoder(text.data()), bytes.size(), bytes.begin());
  } catch (const iterators::dataflow_exception&) {
    throw Error("a classifier's state is not Base64", "Copy the model again, or train it again.");
  }
  return bytes;
}

std::string read_state_file(const fs::path& folder, const Json& classifier) {
  const auto name = classifier.get<std::string>("state_file");
  check_path_component(name);
  const char* remedy = "Copy it from the output of train: it belongs beside the model's JSON file.";
  if (!fs::exists(folder / name))
    throw Error(fmt::format("its state, {}, is missing", name), remedy);
  std::string bytes = read_file(folder / name);
  if (hash_bytes(bytes) != classifier.get<std::string>("state_hash"))
    throw Error(fmt::format("its state, {}, is damaged or is another model's", name), remedy);
  return bytes;
}

/// A state is a file beside the model's, or stands in the JSON as Base64.
SavedFit with_states(const fs::path& folder, Json fitted) {
  SavedFit fit{std::move(fitted)};
  for (const Json& classifier : fit.json.at("classifiers").items()) {
    if (const auto text = classifier.get_optional<std::string>("state")) {
      fit.states.push_back(std::make_shared<const std::string>(from_base64(*text)));
    } else if (classifier.find("state_file") != nullptr) {
      fit.states.push_back(
          std::make_shared<const std::string>(read_state_file(folder, classifier)));
    }
  }
  return fit;
}

}  // namespace

void write_model(const std::filesystem::path& path, const SubjectFeatures& features,
                 std::span<const SubjectFeatures> members, const Provenance& provenance,
                 const SavedFit& fitted, const Json& alarms) {
  const Subject& subject = features.subject;
  Provenance own{provenance.config, provenance.flags, provenance.source, subject.synthetic};
  own.inputs = Json::object({{"trained_on", features.hashes}});
  Json document = own.document("model");
  document["subject"] = subject.name;
  document["trained_until"] = Json();
  if (!subject.recordings.empty() && subject.joins_s.empty()) {
    const Recording& last = subject.recordings.back();
    if (last.clock_s)
      document["trained_until"] = format_date_time(*last.clock_s + last.span().length_s());
  }
  document["training_time"] = Json::array_of(
      members, [](const SubjectFeatures& member) { return to_json(training_time_of(member)); });
  document["channels"] = features.raw.channels;
  document["sample_rate"] = features.raw.channels.empty() ? Json() : features.raw.rate_hz;
  document["columns"] = features.input_names();
  if (members.front().is_diary()) document["diary_step_seconds"] = features.timing.step_s;
  document["fitted"] = write_states(path, fitted);
  document["alarms"] = alarms;
  document["checksum"] = checksum_of(document);
  write_file(path, document.pretty());
}

SavedModel read_model(const std::filesystem::path& path) {
  const Json document = read_document(path, "model");
  return at_place(path.string(), [&] {
    if (document.get<std::string>("checksum") != checksum_of(document)) {
      throw Error("the model is damaged or has been edited", "Copy it again, or train it again.");
    }
    SavedModel model{document.get<std::string>("subject"), Provenance::from_document(document)};
    model.raw = {document.get_vector<std::string>("channels"),
                 document.get_optional<double>("sample_rate").value_or(0)};
    model.columns = document.get_vector<std::string>("columns");
    model.trained_on = document.at("inputs").get_vector<std::string>("trained_on");
    model.trained_until_clock_s =
        parse_date_time(document.get_optional<std::string>("trained_until").value_or(""));
    model.fitted = FittedModel::load(with_states(path.parent_path(), document.at("fitted")),
                                     model.columns.size());
    // A stored model of raw windows may list its signal's name four times, and one is enough.
    if (model.fitted.model->signal()) model.columns.resize(1);
    model.diary_step_s = document.get_optional<double>("diary_step_seconds");
    model.alarms = Choice<AlarmRule>(document.at("alarms"));
    if (const Json* times = document.find("training_time")) {
      for (const Json& time : times->items())
        model.training_time.push_back(training_time_from_json(time));
    }
    return model;
  });
}

}  // namespace prodrome
