#include "prodrome/pipeline/compare.hpp"

#include "prodrome/core/files.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

fs::path results_file(const fs::path& path) {
  const char* remedy = "Give a results file, or the --out of run, evaluate or sweep.";
  if (!fs::exists(path)) throw UsageError(path.string(), "there is no such file or folder", remedy);
  if (!fs::is_directory(path)) return path;
  const bool has_results = fs::exists(path / "results.json");
  if (has_results != fs::exists(path / "sweep.json"))
    return path / (has_results ? "results.json" : "sweep.json");
  if (has_results)
    throw UsageError(path.string(), "it holds both results.json and sweep.json", "Name the file.");
  throw UsageError(path.string(), "it holds no results.json or sweep.json", remedy);
}

Json read_results(const fs::path& file) {
  Json document = read_json_file(file);
  at_place(file.string(), [&] { check_comparable(document); });
  return document;
}

}  // namespace

Comparison compare(const fs::path& expected, const fs::path& actual,
                   const ComparisonOptions& options, const fs::path& junit) {
  const fs::path expected_file = results_file(expected);
  const fs::path actual_file = results_file(actual);
  std::error_code ignored;
  if (fs::equivalent(junit, expected_file, ignored) ||
      fs::equivalent(junit, actual_file, ignored)) {
    throw UsageError("--junit " + junit.string(), "it is one of the inputs", "Name another file.");
  }
  const Json expected_results = read_results(expected_file);
  Comparison comparison = compare_results(expected_results, read_results(actual_file), options);
  if (!junit.empty()) write_file(junit, comparison_junit(comparison, expected.string()));
  return comparison;
}

}  // namespace prodrome
