#include "pipeline/store/model_file.hpp"

#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/formats/document.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

/// A changed digit would still parse, and would give wrong scores that look right.
std::string checksum_of(const Json& document) {
  std::string text;
  for (const char* key :
       {"flags", "config", "channels", "sample_rate", "columns", "fitted", "alarms"}) {
    // Through the parser, so that "-0" and the like are hashed as they read back.
    text += Json::parse(document.at(key).dump()).dump();
  }
  return hash_bytes(text);
}

}  // namespace

void write_model(const std::filesystem::path& path, const SubjectFeatures& features,
                 std::span<const SubjectFeatures> members, const Provenance& provenance,
                 const Json& fitted, const Json& alarms) {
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
  document["columns"] = features.columns;
  document["fitted"] = fitted;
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
    if (const auto until =
            parse_date_time(document.get_optional<std::string>("trained_until").value_or(""))) {
      model.trained_until_clock_s = until->clock_s;
    }
    model.fitted = FittedModel::load(document.at("fitted"), model.columns.size());
    model.alarms = Choice<AlarmRule>(document.at("alarms"));
    if (const Json* times = document.find("training_time")) {
      for (const Json& time : times->items())
        model.training_time.push_back(training_time_from_json(time));
    }
    return model;
  });
}

}  // namespace prodrome
