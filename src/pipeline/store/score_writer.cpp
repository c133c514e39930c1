#include "pipeline/store/score_writer.hpp"

#include <array>

#include "formats/csv_writer.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

Json run_details(const ScoredRun& run) {
  const auto rule_json = [](const auto& fitted) {
    return Json::object({{"fold", fitted.first}, {"rule", fitted.second.spec()}});
  };
  return Json::object({{"run", run.number},
                       {"windows_per_decision", run.windows_per_decision},
                       {"fitted_alarms", Json::array_of(run.fitted_rules, rule_json)}});
}

}  // namespace

ScoreWriter::ScoreTable::ScoreTable(const fs::path& path, bool with_artifacts)
    : file_(path),
      with_artifacts_(with_artifacts),
      unwritten_(with_artifacts ? "subject,time,score,run,fold,artifact\n"
                                : "subject,time,score,run,fold\n") {}

void ScoreWriter::ScoreTable::add(const std::string& subject, int run,
                                  std::span<const Score> scores) {
  constexpr std::size_t kBlockBytes = 1U << 20U;
  for (const Score& score : scores) {
    CsvRow row;
    row.add(subject);
    row.add(std::array{score.time_s, score.value});
    row.add(std::array{run, score.fold});
    if (with_artifacts_) row.add(score.is_artifact ? 1 : 0);
    unwritten_ += row.line();
    if (unwritten_.size() >= kBlockBytes) flush();
  }
}

void ScoreWriter::ScoreTable::flush() {
  file_.write(unwritten_);
  hasher_.add(unwritten_);
  unwritten_.clear();
}

std::string ScoreWriter::ScoreTable::commit() {
  flush();
  file_.commit();
  return hasher_.finish();
}

ScoreWriter::ScoreWriter(const fs::path& folder, bool with_artifacts)
    : folder_(folder),
      with_artifacts_(with_artifacts),
      tested_(folder / "scores.csv", with_artifacts) {
  for (const char* name : {"scores.csv", "inner_scores.csv", kWithoutFeatures})
    fs::remove(folder / name);
}

void ScoreWriter::add(const SubjectScores& scores, const Json& own_config) {
  for (const ScoredRun& run : scores.runs) {
    tested_.add(scores.subject.name, run.number, run.scores);
    if (run.without_features.empty()) continue;
    if (!without_features_) without_features_.emplace(folder_ / kWithoutFeatures, with_artifacts_);
    without_features_->add(scores.subject.name, run.number, run.without_features);
  }
  Json& entry =
      subjects_.emplace_back(Json::object({{"subject", scores.subject.name},
                                           {"step_seconds", scores.timing.step_s},
                                           {"window_seconds", scores.timing.window_s},
                                           {"settings_tried", scores.settings_tried},
                                           {"runs", Json::array_of(scores.runs, run_details)},
                                           {"timeline", to_json(scores.subject)}}));
  if (!own_config.is_null()) entry["config"] = own_config;
}

void ScoreWriter::add_inner_scores(const SubjectScores& scores) {
  ScoreTable& table =
      inner_ ? *inner_ : inner_.emplace(folder_ / "inner_scores.csv", with_artifacts_);
  for (const ScoredRun& run : scores.runs) {
    for (const auto& fold : run.inner_scores)
      table.add(scores.subject.name, run.number, fold.second);
  }
}

Json ScoreWriter::commit(const Provenance& provenance, const Json& more) {
  Json document = provenance.document("scores");
  document["scores_hash"] = tested_.commit();
  document["inner_scores_hash"] = inner_ ? Json(inner_->commit()) : Json();
  if (without_features_) document["without_features_hash"] = without_features_->commit();
  for (const auto& [name, value] : more.members()) document[name] = value;
  document["subjects"] = std::move(subjects_);
  write_file(folder_ / "scores.json", document.pretty());
  return document;
}

}  // namespace prodrome
