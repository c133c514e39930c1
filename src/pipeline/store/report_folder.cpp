#include "pipeline/store/report_folder.hpp"

#include <algorithm>

#include "prodrome/core/error.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/formats/document.hpp"

namespace prodrome {
namespace fs = std::filesystem;

void remove_report(const fs::path& folder, const std::string& results_hash) {
  if (!fs::exists(folder / "report.json")) return;
  try {
    const Json report = read_document(folder / "report.json", "report");
    const auto is_shown = [&](const Json& run) { return run.at("results_hash") == results_hash; };
    if (!results_hash.empty() && std::ranges::none_of(report.at("runs").items(), is_shown)) return;
    for (const fs::path file : report.get_vector<std::string>("files")) {
      const fs::path within = file.parent_path();
      if (within == "figures" || within == "figures/untitled" || within == "tables")
        fs::remove(folder / file);
    }
    for (const char* name : {"report.html", "report.json"}) fs::remove(folder / name);
  } catch (const Error& error) {
    log_warning(std::string("an earlier report's files may remain: ") + error.what());
  }
}

}  // namespace prodrome
