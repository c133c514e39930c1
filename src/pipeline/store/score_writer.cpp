#include "pipeline/store/score_writer.hpp"

#include <array>
#include <cmath>

#include "formats/csv_writer.hpp"
#include "prodrome/core/hash.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

void add_row(std::string& text, const std::string& subject, int run, const Score& score,
             bool with_artifacts) {
  CsvRow row;
  row.add(subject);
  row.add(score.time_s);
  row.add(static_cast<float>(score.value));
  row.add(std::array{run, score.fold});
  if (with_artifacts) row.add(score.is_artifact ? 1 : 0);
  text += row.line();
}

}  // namespace

double as_written(float score) { return Json(score).as<double>(); }

ScoreRows score_rows(const SubjectFeatures& features, const std::vector<RunScores>& runs,
                     bool with_artifacts) {
  const std::string& name = features.subject.name;
  ScoreRows rows;
  Json::Array details;
  for (const RunScores& run : runs) {
    const int number = static_cast<int>(details.size()) + 1;
    for (std::size_t row = 0; row < run.scores.size(); ++row) {
      if (run.fold_of[row] == 0) continue;
      add_row(rows.tested, name, number,
              {features.windows[row].end_s, run.scores[row], run.is_artifact[row] != 0,
               run.fold_of[row]},
              with_artifacts);
    }
    details.push_back(Json::object({{"run", number},
                                    {"windows_per_decision", run.windows_per_decision},
                                    {"fitted_alarms", Json::Array()}}));
  }
  rows.entry = Json::object({{"subject", features.subject.name},
                             {"step_seconds", features.timing.step_s},
                             {"window_seconds", features.timing.window_s},
                             {"settings_tried", 1},
                             {"runs", details},
                             {"timeline", to_json(features.subject)}});
  return rows;
}

std::vector<Score> inner_scores_of(const Study& study, const FoldRecord& record,
                                   std::vector<std::size_t>& rows) {
  std::vector<Score> scores;
  for (std::size_t row = 0; row < record.inner_scores.size(); ++row) {
    if (std::isnan(record.inner_scores[row])) continue;
    rows.push_back(row);
    scores.push_back({study.windows.windows[row].end_s, as_written(record.inner_scores[row]),
                      record.artifact_limit && study.artifacts.peaks[row] > *record.artifact_limit,
                      record.number});
  }
  return scores;
}

void add_inner_scores(ScoreRows& rows, const Study& study, const FoldRecord& record,
                      bool with_artifacts) {
  const auto name = rows.entry.get<std::string>("subject");
  if (!rows.inner) rows.inner.emplace();
  std::vector<std::size_t> scored;
  for (const Score& score : inner_scores_of(study, record, scored))
    add_row(*rows.inner, name, record.run, score, with_artifacts);
}

void add_fitted_rule(ScoreRows& rows, int run, int fold, const Choice<AlarmRule>& rule) {
  rows.entry["runs"].items().at(run - 1)["fitted_alarms"].items().push_back(
      Json::object({{"fold", fold}, {"rule", rule.spec()}}));
}

ScoreWriter::ScoreWriter(const fs::path& folder, bool with_artifacts)
    : folder_(folder),
      header_(with_artifacts ? "subject,time,score,run,fold,artifact\n"
                             : "subject,time,score,run,fold\n"),
      file_(folder / "scores.csv") {
  for (const char* name : {"scores.csv", "inner_scores.csv"}) fs::remove(folder / name);
  file_.write(header_);
}

void ScoreWriter::add(const ScoreRows& rows) {
  if (rows.entry.is_null()) return;
  file_.write(rows.tested);
  subjects_.push_back(rows.entry);
  if (!rows.inner) return;
  if (!inner_) inner_.emplace(folder_ / "inner_scores.csv").write(header_);
  inner_->write(*rows.inner);
}

Json ScoreWriter::commit(const Provenance& provenance) {
  file_.commit();
  if (inner_) inner_->commit();
  Json document = provenance.document("scores");
  document["scores_hash"] = hash_file(folder_ / "scores.csv");
  document["inner_scores_hash"] = inner_ ? Json(hash_file(folder_ / "inner_scores.csv")) : Json();
  document["subjects"] = std::move(subjects_);
  write_file(folder_ / "scores.json", document.pretty());
  return document;
}

}  // namespace prodrome
