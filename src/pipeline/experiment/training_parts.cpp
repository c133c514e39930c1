// The last part is JSON with all that is small. Where that stands for an array or a state, it has
// the number of the part that holds the bytes.

#include "pipeline/experiment/training_parts.hpp"

#include "pipeline/job/cache.hpp"
#include "prodrome/core/files.hpp"

namespace prodrome {
namespace {

/// A Score without padding, whose bytes would be anything.
struct PackedScore {
  double time_s;
  double value;
  std::int32_t is_artifact;
  std::int32_t fold;
};

class Packer {
 public:
  std::vector<std::string> pack(Training training) && {
    const auto packed = [this](const auto& item) { return pack(item); };
    Json head = Json::object({{"name", training.name},
                              {"subjects", Json::array_of(training.subjects, packed)},
                              {"folds", Json::array_of(training.folds, packed)},
                              {"importances", part_of(training.importances)},
                              {"selected_share", part_of(training.selected_share)},
                              {"settings_tried", training.settings_tried},
                              {"has_inner_scores", training.has_inner_scores},
                              {"flags", training.flags.names()},
                              {"notes", training.notes}});
    if (training.final_model) {
      FinalModel& model = *training.final_model;
      Json& details = head["final_model"];
      details["fitted"] = std::move(model.fitted.json);
      details["report"] = to_json(model.report);
      details["alarms"] = model.alarms.spec();
      details["states"] = Json::array_of(
          model.fitted.states, [this](const FittedState& state) { return part_of(*state); });
    }
    parts_.push_back(head.dump());
    return std::move(parts_);
  }

 private:
  template <class Values>
  std::size_t part_of(const Values& values) {
    parts_.emplace_back(bytes_of(std::span(values)));
    return parts_.size() - 1;
  }

  Json pack(const std::vector<Score>& scores) {
    std::vector<PackedScore> packed;
    packed.reserve(scores.size());
    for (const Score& score : scores)
      packed.push_back({score.time_s, score.value, score.is_artifact ? 1 : 0, score.fold});
    return part_of(packed);
  }

  Json pack(const ScoredRun& run) {
    const auto inner = [this](const auto& fold) {
      return Json::Array{fold.first, pack(fold.second)};
    };
    const auto rule = [](const auto& fold) { return Json::Array{fold.first, fold.second.spec()}; };
    return Json::object({{"number", run.number},
                         {"scores", pack(run.scores)},
                         {"without_features", pack(run.without_features)},
                         {"windows_per_decision", run.windows_per_decision},
                         {"inner_scores", Json::array_of(run.inner_scores, inner)},
                         {"fitted_rules", Json::array_of(run.fitted_rules, rule)}});
  }

  Json pack(const TestedSubject& subject) {
    return Json::object({{"name", subject.name},
                         {"objection", subject.objection},
                         {"first_row", subject.first_row},
                         {"labels", part_of(subject.labels)},
                         {"runs", Json::array_of(subject.runs, [this](const ScoredRun& run) {
                            return pack(run);
                          })}});
  }

  Json pack(const FoldResult& fold) {
    return Json::object({{"run", fold.run},
                         {"number", fold.number},
                         {"training", part_of(fold.training)},
                         {"test", part_of(fold.test)},
                         {"start", fold.test_time.start_s},
                         {"end", fold.test_time.end_s},
                         {"not_scored", fold.not_scored},
                         {"fit", to_json(fold.fit)}});
  }

  std::vector<std::string> parts_;
};

class Unpacker {
 public:
  explicit Unpacker(std::vector<std::string> parts) : parts_(std::move(parts)) {}

  Training training() && {
    Json head = Json::parse(parts_.back());
    Training training{.name = head.get<std::string>("name"),
                      .importances = array<double>(head.at("importances")),
                      .selected_share = array<double>(head.at("selected_share")),
                      .settings_tried = head.get<int>("settings_tried"),
                      .has_inner_scores = head.get<bool>("has_inner_scores"),
                      .flags = Flags::from_names(head.get_vector<std::string>("flags")),
                      .notes = head.get_vector<std::string>("notes")};
    for (const Json& json : head.at("subjects").items()) training.subjects.push_back(subject(json));
    for (const Json& json : head.at("folds").items()) training.folds.push_back(fold(json));
    if (Json& details = head["final_model"]; !details.is_null()) {
      std::vector<FittedState> states;
      for (const Json& part : details.at("states").items())
        states.push_back(std::make_shared<const std::string>(take(part)));
      training.final_model = final_model_from(std::move(details), std::move(states));
    }
    return training;
  }

 private:
  std::string take(const Json& part) { return std::move(parts_.at(part.as<std::size_t>())); }

  template <class T>
  std::vector<T> array(const Json& part) {
    return values_of<T>(take(part));
  }

  std::vector<Score> scores(const Json& part) {
    const std::vector<PackedScore> packed = array<PackedScore>(part);
    std::vector<Score> all;
    all.reserve(packed.size());
    for (const PackedScore& score : packed)
      all.push_back({score.time_s, score.value, score.is_artifact != 0, score.fold});
    return all;
  }

  ScoredRun run(const Json& json) {
    ScoredRun run{json.get<int>("number"), scores(json.at("scores")),
                  json.get<int>("windows_per_decision")};
    run.without_features = scores(json.at("without_features"));
    for (const Json& pair : json.at("inner_scores").items())
      run.inner_scores[pair.items()[0].as<int>()] = scores(pair.items()[1]);
    for (const Json& pair : json.at("fitted_rules").items())
      run.fitted_rules[pair.items()[0].as<int>()] = Choice<AlarmRule>(pair.items()[1]);
    return run;
  }

  TestedSubject subject(const Json& json) {
    TestedSubject subject{json.get<std::string>("name"),
                          json.get_optional<std::string>("objection"),
                          json.get<std::size_t>("first_row"), array<Label>(json.at("labels"))};
    for (const Json& item : json.at("runs").items()) subject.runs.push_back(run(item));
    return subject;
  }

  FoldResult fold(const Json& json) {
    return {json.get<int>("run"),
            json.get<int>("number"),
            array<RowRange>(json.at("training")),
            array<RowRange>(json.at("test")),
            {json.get<double>("start"), json.get<double>("end")},
            json.get_optional<std::string>("not_scored"),
            fit_report_from_json(json.at("fit"))};
  }

  std::vector<std::string> parts_;
};

}  // namespace

std::vector<std::string> to_parts(Training training) { return Packer().pack(std::move(training)); }

Training training_from(std::vector<std::string> parts) {
  return Unpacker(std::move(parts)).training();
}

FinalModel final_model_from(Json details, std::vector<FittedState> states) {
  const Json alarms = details.at("alarms");
  return {{std::move(details["fitted"]), std::move(states)},
          fit_report_from_json(details.at("report")),
          alarms.is_null() ? Choice<AlarmRule>() : Choice<AlarmRule>(alarms)};
}

}  // namespace prodrome
