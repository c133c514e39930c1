#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "pipeline/commands/report/source.hpp"
#include "pipeline/job/output_folder.hpp"
#include "pipeline/job/provenance.hpp"
#include "pipeline/store/report_folder.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/document.hpp"
#include "report/page/page.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

fs::path results_file(const fs::path& run) {
  const fs::path path = fs::is_directory(run) ? run / "results.json" : run;
  if (!fs::exists(path)) {
    throw UsageError(run.string(),
                     path == run ? "there is no such file or folder" : "it has no results.json",
                     "Give the --out folder of `prodrome run` or `prodrome evaluate`.");
  }
  return fs::canonical(path);
}

/// Each run's folder, with as many of its parents as it takes to tell them all apart.
std::vector<std::string> run_names(const std::vector<fs::path>& files) {
  for (std::ptrdiff_t depth = 1;; ++depth) {
    std::vector<std::string> names;
    for (const fs::path& file : files) {
      const fs::path whole = file.filename() == "results.json" ? file.parent_path() : file;
      const std::ptrdiff_t parts = std::distance(whole.begin(), whole.end());
      fs::path name;
      for (auto part = std::next(whole.begin(), parts - std::min(depth, parts));
           part != whole.end(); ++part)
        name /= *part;
      names.push_back(name.string());
    }
    if (std::set(names.begin(), names.end()).size() == names.size()) return names;
  }
}

RunContent read_results(const fs::path& file, std::string name) {
  const Json document = read_document(file, "results");
  RunContent run{std::move(name), {}, hash_file(file)};
  at_place(file.string(), [&] {
    run.results = from_json<Results>(document);
    run.results.config = with_former_values(std::move(run.results.config));
    run.flags = run.results.flags();
    run.synthetic = run.results.synthetic;
    run.scoring = Config(Json::object({{"scoring", run.results.config.at("scoring")}})).scoring;
    for (SubjectMetrics& subject : std::exchange(run.results.subjects, {})) {
      if (subject.runs.empty())
        throw Error(fmt::format("{} has no runs", quote(subject.subject)), "Evaluate again.");
      ScoringOptions scoring = run.scoring;
      scoring.sop.seconds = subject.sop_seconds.value_or(scoring.sop.seconds);
      run.subjects.push_back({subject.subject, std::move(subject), std::move(scoring)});
    }
  });
  return run;
}

/// `known` is the evaluation of the first run, if that is in memory.
Json write_report(const ReportOptions& options, const OutputOptions& output, Evaluation* known) {
  if (options.runs.empty()) throw UsageError("there is no run to report on", "Give at least one.");
  std::vector<fs::path> files;
  Json::Array experiment;
  for (const fs::path& run : options.runs) {
    const fs::path file = results_file(run);
    if (std::ranges::count(files, file) > 0)
      throw UsageError(run.string(), "it is given twice", "Give each run once.");
    files.push_back(file);
    // Relative, so that a run's folder can be moved and its report made again.
    experiment.emplace_back(fs::proximate(file, fs::absolute(output.folder)).string());
  }
  for (const fs::path& path : options.data) {
    if (!fs::exists(path))
      throw UsageError(path.string(), "there is no such file or folder", "Check --data.");
  }
  std::vector<RunContent> runs;
  for (std::string& name : run_names(files))
    runs.push_back(read_results(files[runs.size()], std::move(name)));
  DataIdentity identity;
  for (std::size_t i = 0; i < files.size(); ++i) {
    // A report goes with the results beside it, and `evaluate` removes it when they change.
    const auto path = experiment[i].as<std::string>();
    if (path != "results.json") identity.shared[path] = hash_file(files[i]);
  }
  const OutputClaim claim(output, "report", {experiment, identity},
                          {"report.html", "report.json", "figures", "tables"});
  remove_report(output.folder);

  std::vector<fs::path> folders;
  folders.reserve(files.size());
  for (const fs::path& file : files) folders.push_back(file.parent_path());
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const RunPlaces places{folders[i], options.data, folders};
    RunContent& run = runs[i];
    if (run.subjects.empty()) continue;
    add_features(run, places, add_scores(run, places, i == 0 ? known : nullptr));
    add_cycles(run);
    add_audit(run, places);
    for (const std::string& note : run.absent) log_info(fmt::format("{}: {}", run.name, note));
  }
  const std::vector<std::string> sources(files.begin(), files.end());
  const Report made = at_place(join(sources, " or "), [&] { return compose_report(runs); });

  Json document = new_document("report");
  for (const auto& [key, value] : made.summary.members()) document[key] = value;
  document["files"] = Json::array_of(made.files, [](const ReportFile& file) { return file.name; });
  // First, so that the next report can clear up after one that was cut short.
  write_file(output.folder / "report.json", document.pretty());
  for (const ReportFile& file : made.files) write_file(output.folder / file.name, file.content);
  write_file(output.folder / "report.html", made.html);
  return document;
}

}  // namespace

Json report(const ReportOptions& options, const OutputOptions& output) {
  return write_report(options, output, nullptr);
}

Json report_of(Evaluation evaluation, const ReportOptions& options, const OutputOptions& output) {
  return write_report(options, output, &evaluation);
}

}  // namespace prodrome
